import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';

const api = useServer(
  {
    documents: false,
    tables: [
      { table: 'public.*', writable: true },
      { table: 'small_things', primaryKey: ['n'] },
    ],
  },
  `create table owners (n int primary key);
  create table audits (n serial primary key, name text not null);
  create table things (n int primary key, name text, meta jsonb, owner_id int not null default 1 references owners on delete set null);
  create view small_things as select n from things where n < 50 with check option;
  create table logs (n int primary key) partition by range (n);
  create table hosts (n int primary key, address inet not null);
  insert into owners values (1), (2); insert into things values (1, 'frozen', null, 1), (3, 'owned', null, 2);
  create function guard() returns trigger language plpgsql as $$ begin
    case new.name
      when 'audited' then insert into audits (name) values (null);
      when 'coded' then raise 'Too many things.' using errcode = 'U0001';
      when 'checked' then raise 'too rude' using errcode = 'check_violation', column = 'name';
      when 'taken' then raise 'it is taken' using errcode = 'unique_violation';
      when 'barred' then raise 'not yours' using errcode = 'insufficient_privilege';
      when 'asserted' then assert false, 'not so';
      when 'frozen' then return null;
      else return new;
    end case;
  end $$;
  create trigger guard before insert or update on things for each row execute function guard();
  create table keepsakes (n int primary key); insert into keepsakes values (1);
  create function keep() returns trigger language plpgsql as $$ begin return null; end $$;
  create trigger keep before delete on keepsakes for each row execute function keep();`,
);

const refusalOf = (mutation) => api.error(`mutation { ${mutation} { n } }`);

test.each([
  ['coded', 'VALIDATION_FAILED', 'Cannot write this Thing: Too many things.'],
  ['asserted', 'VALIDATION_FAILED', 'Cannot write this Thing: not so.'],
  ['checked', 'VALIDATION_FAILED', 'Cannot write name of this Thing: too rude.'],
  ['taken', 'CONFLICT', 'Cannot write this Thing: it is taken.'],
  ['barred', 'FORBIDDEN', 'Cannot write this Thing: not yours.'],
  [
    'audited',
    'VALIDATION_FAILED',
    'Cannot write this Thing: in a write that it sets off, a value is required.',
  ],
])("a trigger's refusal of %s is %s", async (name, code, message) => {
  expect(await refusalOf(`createThing(input: {n: 2, name: "${name}"})`)).toMatchObject({ code, message });
});

test.each([
  ['createSmallThing(input: {n: 60})', 'Cannot write this SmallThing: the row would fall outside the view.'],
  ['createLog(input: {n: 1})', 'Cannot write this Log: no partition takes such a row.'],
  ['createHost(input: {n: 1})', 'Cannot write this Host: a column that is not served needs a value.'],
])('%s says why it fails', async (mutation, message) => {
  expect(await refusalOf(mutation)).toMatchObject({ code: 'VALIDATION_FAILED', message });
});

test('a delete that would leave a required reference NULL is a conflict', async () => {
  expect(await refusalOf('deleteOwner(n: 2)')).toMatchObject({
    code: 'CONFLICT',
    message: 'Cannot delete this Owner: other rows still refer to it.',
  });
});

test.each([
  ['createThing(input: {n: 2, name: "frozen"})', 'Thing from being created'],
  ['updateThing(n: 1, update: {meta: {set: 1}})', 'Thing from being updated'],
  ['deleteKeepsake(n: 1)', 'Keepsake from being deleted'],
])('%s, which a trigger skips, is a conflict and not a missing row', async (mutation, outcome) => {
  expect(await refusalOf(mutation)).toEqual({
    code: 'CONFLICT',
    message: `A trigger, rule or policy of the table kept the ${outcome}.`,
  });
});
