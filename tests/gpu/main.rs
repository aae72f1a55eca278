//! Tests of what the GPU returns, on the real driver and under the validation layer.

mod support;

mod exact;
