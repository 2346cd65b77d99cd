import { useState } from 'react';
import { Facet } from './facet';
import { type Choices, whereOf } from './filter';
import { Live } from './live';
import { QuakeList } from './quake-list';

const NETWORKS = {
  ak: 'Alaska',
  ci: 'Southern California',
  hv: 'Hawaii',
  mb: 'Montana',
  nc: 'Northern California',
  nm: 'New Madrid',
  nn: 'Nevada',
  pr: 'Puerto Rico',
  se: 'Southeastern US',
  us: 'Worldwide',
  uu: 'Utah',
  uw: 'Pacific Northwest',
};

export function App() {
  const [choices, setChoices] = useState<Choices>({ place: '', magnitude: 0 });
  const choose = (change: Partial<Choices>) => setChoices({ ...choices, ...change });

  return (
    <div className="app">
      <header>
        <div>
          <h1>Earthquakes</h1>
          <p>One week, as the U.S. Geological Survey saw it</p>
        </div>
        <Live />
      </header>
      <aside aria-label="Filters">
        <label>
          Place
          <input
            type="search"
            placeholder="Alaska, Taiwan, Anza…"
            value={choices.place}
            onChange={(event) => choose({ place: event.target.value })}
          />
        </label>
        <label>
          Magnitude <span>{choices.magnitude > 0 ? `${choices.magnitude} or more` : 'any'}</span>
          <input
            type="range"
            max={7}
            step={0.5}
            value={choices.magnitude}
            onChange={(event) => choose({ magnitude: event.target.valueAsNumber })}
          />
        </label>
        {/* Each facet is counted without its own choice, so that its other values stay on offer. */}
        <Facet
          title="Kind"
          field="DATA_PROPERTIES_TYPE"
          where={whereOf({ ...choices, type: undefined })}
          chosen={choices.type}
          onChoose={(type) => choose({ type })}
        />
        <Facet
          title="Network"
          field="DATA_PROPERTIES_NET"
          labels={NETWORKS}
          where={whereOf({ ...choices, net: undefined })}
          chosen={choices.net}
          onChoose={(net) => choose({ net })}
        />
      </aside>
      <QuakeList where={whereOf(choices)} />
    </div>
  );
}
