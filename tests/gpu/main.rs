//! Tests of what the GPU returns, on the real driver and under the validation layer.

mod support;

mod curved;
mod curves;
mod displacement;
mod exact;
mod grading;
mod imperfect;
mod papers;
mod patches;
mod rates;
mod smoothness;
mod tables;
mod varying;
mod watertight;
