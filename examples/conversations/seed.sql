insert into conversations (title, tags, metadata, started_at) values
  ('A slow query', '{postgres, performance}', '{"channel": "web"}', '2026-03-01T09:00:00Z'),
  ('Rain tomorrow', '{weather}', '{"channel": "mobile"}', '2026-03-02T18:30:00Z'),
  ('Restoring a backup', '{postgres}', '{"channel": "web"}', '2026-03-03T07:15:00Z');

insert into messages (conversation_id, role, content, metadata) values
  (1, 'user', 'Why is my query on orders slow?', '{}'),
  (1, 'assistant', 'I will look at its plan.',
    '{"model": "large", "usage": {"tokens": 420}, "toolCalls": [{"name": "explain", "ok": true}]}'),
  (1, 'tool', 'Seq Scan on orders', '{}'),
  (1, 'assistant', 'It reads the whole table. Add an index on customer_id.',
    '{"model": "large", "usage": {"tokens": 910}, "feedback": {"rating": 5}}'),
  (2, 'user', 'Will it rain tomorrow?', '{}'),
  (2, 'assistant', 'The forecast is out of reach just now.',
    '{"model": "small", "usage": {"tokens": 150}, "feedback": {"rating": 2},
      "toolCalls": [{"name": "locate", "ok": true}, {"name": "forecast", "ok": false}]}'),
  (3, 'user', 'How do I restore one table from a dump?', '{}'),
  (3, 'assistant', 'Use pg_restore with --table.', '{"model": "large", "usage": {"tokens": 260}}');
