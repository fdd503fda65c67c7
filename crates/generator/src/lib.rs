//! Simulated terms for Aula, drawn from a seed.
