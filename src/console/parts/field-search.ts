import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';

const MOST_SHOWN = 80;

/** The fields whose label has the text, best first, and then the text itself if it is a path that no sample has. */
export function findFields(profile: Profile, text: string, first: readonly Field[] = []): Field[] {
  const wanted = text.trim().toLowerCase();
  const rank = ({ name, label }: Field): number => {
    if (label.toLowerCase() === wanted) return 0;
    if (name.toLowerCase() === wanted) return 1;
    return name.toLowerCase().startsWith(wanted) ? 2 : 3;
  };
  const found = [...new Set([...first, ...profile.fields])]
    .filter(({ label }) => label.toLowerCase().includes(wanted))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_SHOWN);
  const typed = profile.fieldLabelled(text.trim());
  return typed && !found.includes(typed) ? [...found, typed] : found;
}
