// These patterns know the calendar, so whatever fits them casts without an error. PostgreSQL 15 has no other
// way to try a cast. JavaScript and PostgreSQL read them alike.

const DAY_OF_ANY_YEAR = '(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31';
const MULTIPLE_OF_FOUR = '(0[48]|[2468][048]|[13579][26])';
const LEAP_YEAR = `[0-9]{2}${MULTIPLE_OF_FOUR}|${MULTIPLE_OF_FOUR}00`;
const YEAR = '[1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9]';

export const DATE = `((${YEAR})-(${DAY_OF_ANY_YEAR})|(${LEAP_YEAR})-02-29)`;
export const TIME = '([01][0-9]|2[0-3]):[0-5][0-9](:([0-5][0-9]([.][0-9]{1,30})?|60))?';
const OFFSET = '[Zz]|[+-](0[0-9]|1[0-5])(:?[0-5][0-9])?';

export const INSTANT_PATTERN = `^${DATE}([Tt ]${TIME}(${OFFSET})?)?$`;
