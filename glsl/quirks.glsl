// The shaders' side of `vulkan/quirks.rs`.

// A uniform that a kernel branches on, made to look as if it varied. A dispatch has fewer than
// 2^16 groups along z, so the value is the same.
#ifdef KERNEL
uint hidden_uniform(uint value) { return RECOMPILES_FOR_UNIFORMS ? value + (gl_WorkGroupID.z >> 16) : value; }
#else
uint hidden_uniform(uint value) { return value; }
#endif
