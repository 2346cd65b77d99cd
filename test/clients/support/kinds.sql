-- A column of every kind, so that the schema has every scalar and every shape of type.
create extension hstore;
create type mood as enum ('calm', 'in doubt');
create table owners (id uuid primary key, born date, wakes time);
create table things (
  id bigint primary key,
  owner_id uuid references owners,
  mood mood,
  price numeric,
  grid int[][],
  labels hstore,
  during tstzrange,
  markup xml,
  details jsonb
);
