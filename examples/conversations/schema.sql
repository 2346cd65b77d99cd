create type message_role as enum ('system', 'user', 'assistant', 'tool');

create table conversations (
  id int generated always as identity primary key,
  title text not null,
  tags text[] not null default '{}',
  metadata jsonb not null default '{}',
  started_at timestamptz not null default now()
);

create table messages (
  id int generated always as identity primary key,
  conversation_id int not null references conversations on delete cascade,
  role message_role not null,
  content text not null,
  metadata jsonb not null default '{}'
);

create index on conversations using gin (tags);
create index on messages (conversation_id, id);
create index on messages using gin (metadata);
