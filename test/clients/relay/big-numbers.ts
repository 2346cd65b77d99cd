export * from '../../../examples/earthquakes/src/big-numbers';
