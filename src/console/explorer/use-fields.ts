import { useMemo, useState } from 'react';
import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';

const MOST_KEPT = 14;

/**
 * The fields that the URL names, or else those that `choose` picks. When the sample changes, earlier picks keep
 * their places, so that an edit does not shuffle the screen.
 */
export function useFields(
  profile: Profile,
  ids: readonly string[] | undefined,
  choose: (profile: Profile) => Field[],
): readonly Field[] {
  const [picked, setPicked] = useState(() => ({ profile, ids: choose(profile).map(({ id }) => id) }));
  if (picked.profile !== profile) {
    const chosen = choose(profile).map(({ id }) => id);
    const hasParts = (id: string): boolean => profile.field(id)?.type === 'object';
    const kept = picked.ids.filter(
      (id) => chosen.includes(id) || (profile.field(id)?.path.length && !hasParts(id)),
    );
    const merged = [...new Set([...kept, ...chosen])];
    setPicked({ profile, ids: merged.slice(0, Math.max(MOST_KEPT, chosen.length)) });
  }
  const list = JSON.stringify(ids ?? picked.ids);
  // biome-ignore lint/correctness/useExhaustiveDependencies: every change of the URL makes a new, equal array.
  return useMemo(() => (ids ?? picked.ids).flatMap((id) => profile.field(id) ?? []), [profile, list]);
}
