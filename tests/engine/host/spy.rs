//! The real instance and device behind function tables that take notes, and that can be told to
//! fail or to hide a feature.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use vk_subdiv::ash::vk::{self, Handle};
use vk_subdiv::ash::{self, ext};
use vk_subdiv::headless::Gpu;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Vulkan11,
    Tessellation,
    Extensions,
}

#[derive(Default)]
pub struct Notes {
    /// This many fallible calls succeed, and then one fails.
    pub fail_after: Option<usize>,
    pub lack: Option<Lack>,
    pub created: Vec<(vk::ObjectType, u64)>,
    pub names: Vec<(u64, String)>,
    /// The cache that each pipeline was made with.
    pub caches: Vec<vk::PipelineCache>,
    pub barriers: usize,
}

thread_local! {
    static NOTES: RefCell<Notes> = RefCell::default();
    static REAL: RefCell<Option<(ash::Instance, ash::Device)>> = const { RefCell::new(None) };
}

/// This thread's notes.
pub fn notes<T>(with: impl FnOnce(&mut Notes) -> T) -> T {
    NOTES.with_borrow_mut(with)
}

fn real<T>(with: impl FnOnce(&ash::Instance, &ash::Device) -> T) -> T {
    REAL.with_borrow(|real| real.as_ref().map(|(instance, device)| with(instance, device))).unwrap()
}

fn fails() -> bool {
    notes(|notes| {
        let left = notes.fail_after;
        notes.fail_after = left.and_then(|left| left.checked_sub(1));
        left == Some(0)
    })
}

fn lacks(lack: Lack) -> bool {
    notes(|notes| notes.lack == Some(lack))
}

/// Replaces one function of `$table`. The body sees the original as `$call`.
macro_rules! wrap {
    ($table:ident.$function:ident($($name:ident: $type:ty),*) -> $result:ty, |$call:ident| $body:expr) => {{
        unsafe extern "system" fn wrapper($($name: $type),*) -> $result {
            // SAFETY: the arguments are those of a valid call of the same function.
            unsafe {
                let $call = || ($table().$function)($($name),*);
                $body
            }
        }
        wrapper
    }};
}

/// Makes a function fail on demand, after `$before`, and note the handle that it leaves in `$out`.
macro_rules! fallible {
    ($table:ident.$function:ident($($name:ident: $type:ty),*) $(=> $out:ident)? $(, $before:expr)?) => {
        $table.$function = wrap!(device_table.$function(device: vk::Device $(, $name: $type)*) -> vk::Result, |call| {
            $($before;)?
            if fails() {
                return vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
            }
            let result = call();
            $(note_created(*$out);)?
            result
        })
    };
}

/// The same, for the functions that make one object from one description.
macro_rules! creators {
    ($table:ident: $($function:ident($info:ident) -> $handle:ident,)*) => {$(
        fallible!($table.$function(
            info: *const vk::$info, callbacks: *const vk::AllocationCallbacks, out: *mut vk::$handle
        ) => out);
    )*};
}

macro_rules! pipeline_creator {
    ($table:ident.$function:ident($info:ident)) => {
        fallible!($table.$function(
            cache: vk::PipelineCache, count: u32, info: *const vk::$info,
            callbacks: *const vk::AllocationCallbacks, out: *mut vk::Pipeline
        ) => out, notes(|notes| notes.caches.push(cache)))
    };
}

fn note_created<H: Handle>(handle: H) {
    notes(|notes| notes.created.push((H::TYPE, handle.as_raw())));
}

fn device_table() -> ash::DeviceFnV1_0 {
    real(|_, device| device.fp_v1_0().clone())
}

fn instance_table() -> ash::InstanceFnV1_0 {
    real(|instance, _| instance.fp_v1_0().clone())
}

/// Starts this thread's notes afresh.
pub fn watch(gpu: &Gpu) -> (ash::Instance, ash::Device) {
    REAL.set(Some((gpu.instance().clone(), gpu.device().clone())));
    NOTES.take();
    (instance(gpu.instance()), device(gpu.device()))
}

fn device(real: &ash::Device) -> ash::Device {
    let mut table = device_table();
    creators! { table:
        create_buffer(BufferCreateInfo) -> Buffer,
        create_buffer_view(BufferViewCreateInfo) -> BufferView,
        create_descriptor_pool(DescriptorPoolCreateInfo) -> DescriptorPool,
        create_descriptor_set_layout(DescriptorSetLayoutCreateInfo) -> DescriptorSetLayout,
        create_framebuffer(FramebufferCreateInfo) -> Framebuffer,
        create_image(ImageCreateInfo) -> Image,
        create_image_view(ImageViewCreateInfo) -> ImageView,
        create_pipeline_layout(PipelineLayoutCreateInfo) -> PipelineLayout,
        create_query_pool(QueryPoolCreateInfo) -> QueryPool,
        create_render_pass(RenderPassCreateInfo) -> RenderPass,
        create_sampler(SamplerCreateInfo) -> Sampler,
        create_shader_module(ShaderModuleCreateInfo) -> ShaderModule,
    }
    pipeline_creator!(table.create_compute_pipelines(ComputePipelineCreateInfo));
    pipeline_creator!(table.create_graphics_pipelines(GraphicsPipelineCreateInfo));
    fallible!(table.allocate_descriptor_sets(
        info: *const vk::DescriptorSetAllocateInfo, out: *mut vk::DescriptorSet
    ) => out);
    fallible!(table.bind_buffer_memory(buffer: vk::Buffer, memory: vk::DeviceMemory, offset: u64));
    fallible!(table.bind_image_memory(image: vk::Image, memory: vk::DeviceMemory, offset: u64));

    // The allocator refuses a resource that fits no type of memory.
    macro_rules! unplaceable {
        ($function:ident($handle:ident)) => {
            table.$function = wrap!(device_table.$function(
                device: vk::Device, object: vk::$handle, out: *mut vk::MemoryRequirements
            ) -> (), |call| {
                call();
                (*out).memory_type_bits *= u32::from(!fails());
            })
        };
    }
    unplaceable!(get_buffer_memory_requirements(Buffer));
    unplaceable!(get_image_memory_requirements(Image));

    table.cmd_pipeline_barrier = wrap!(device_table.cmd_pipeline_barrier(
        commands: vk::CommandBuffer, from: vk::PipelineStageFlags, to: vk::PipelineStageFlags,
        flags: vk::DependencyFlags, global_count: u32, globals: *const vk::MemoryBarrier,
        buffer_count: u32, buffers: *const vk::BufferMemoryBarrier,
        image_count: u32, images: *const vk::ImageMemoryBarrier
    ) -> (), |call| {
        notes(|notes| notes.barriers += 1);
        call()
    });
    let later = (real.fp_v1_1().clone(), real.fp_v1_2().clone(), real.fp_v1_3().clone());
    ash::Device::from_parts_1_3(real.handle(), table, later.0, later.1, later.2)
}

fn instance(real: &ash::Instance) -> ash::Instance {
    let mut table = instance_table();
    table.get_physical_device_properties = wrap!(instance_table.get_physical_device_properties(
        device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceProperties
    ) -> (), |call| {
        call();
        if lacks(Lack::Vulkan11) {
            (*out).api_version = vk::API_VERSION_1_0;
        }
    });
    table.get_physical_device_features = wrap!(instance_table.get_physical_device_features(
        device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceFeatures
    ) -> (), |call| {
        call();
        (*out).tessellation_shader *= u32::from(!lacks(Lack::Tessellation));
    });
    table.enumerate_device_extension_properties = wrap!(instance_table.enumerate_device_extension_properties(
        device: vk::PhysicalDevice, layer: *const c_char, count: *mut u32,
        out: *mut vk::ExtensionProperties
    ) -> vk::Result, |call| {
        if !lacks(Lack::Extensions) {
            return call();
        }
        *count = 0;
        vk::Result::SUCCESS
    });
    table.get_device_proc_addr = wrap!(instance_table.get_device_proc_addr(
        device: vk::Device, name: *const c_char
    ) -> vk::PFN_vkVoidFunction, |call| {
        if CStr::from_ptr(name) != c"vkSetDebugUtilsObjectNameEXT" {
            return call();
        }
        std::mem::transmute::<vk::PFN_vkSetDebugUtilsObjectNameEXT, vk::PFN_vkVoidFunction>(set_name)
    });
    let later = (real.fp_v1_1().clone(), real.fp_v1_3().clone());
    ash::Instance::from_parts_1_3(real.handle(), table, later.0, later.1)
}

unsafe extern "system" fn set_name(
    device: vk::Device,
    info: *const vk::DebugUtilsObjectNameInfoEXT,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    unsafe {
        let name = CStr::from_ptr((*info).p_object_name).to_string_lossy().into_owned();
        notes(|notes| notes.names.push(((*info).object_handle, name)));
        (real(ext::debug_utils::Device::new).fp().set_debug_utils_object_name_ext)(device, info)
    }
}
