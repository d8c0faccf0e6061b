//! Adaptive virtual terrain texturing for Vulkan engines.
