import { Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api/client.js';

export function App(): ReactNode {
  const { data } = useQuery({
    queryKey: ['catalog'],
    queryFn: () => request<{ collections: { name: string }[] }>('{ collections { name } }'),
  });
  return (
    <main>
      <Title>jsonbql</Title>
      {data?.collections.map(({ name }) => (
        <p key={name}>{name}</p>
      ))}
    </main>
  );
}
