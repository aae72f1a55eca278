//! Tests of what the GPU returns, on the real driver and under the validation layer.

mod support;

mod displacement;
mod exact;
mod imperfect;
mod papers;
mod rates;
mod smoothness;
mod tables;
mod varying;
mod watertight;
