//! The loader, the instance, a window's surface, and what the validation layer says.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::{ext, khr, vk};

use super::{GpuDesc, GpuError};
use crate::vulkan::lists;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// The validation layer's warnings and errors. It may speak from any thread.
#[derive(Default)]
pub(super) struct Log(Mutex<Vec<String>>);

impl Log {
    pub fn messages(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    pub api_version: u32,
    pub debug_utils: bool,
    pub surface: Option<vk::SurfaceKHR>,
    pub log: Arc<Log>,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
}

impl Instance {
    pub fn new(desc: &GpuDesc) -> Result<Self, GpuError> {
        // SAFETY: the system's loader is trusted, and `entry` outlives all that is made from it.
        let entry = unsafe { ash::Entry::load() }
            .map_err(|error| GpuError::NoLoader { cause: error.to_string() })?;
        // SAFETY: the call has no preconditions.
        let api_version = unsafe { entry.try_enumerate_instance_version() }?
            .ok_or_else(|| GpuError::NoLoader { cause: "it has version 1.0".into() })?
            .min(vk::API_VERSION_1_3);

        let extensions = choose_extensions(&entry, desc)?;
        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let application =
            vk::ApplicationInfo::default().engine_name(c"vk-subdiv").api_version(api_version);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_extension_names(&names);
        if extensions.contains(&khr::portability_enumeration::NAME) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }

        let log = Arc::<Log>::default();
        let layers = [VALIDATION_LAYER.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut checks = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        // This second messenger hears the instance's own creation and destruction.
        let mut lifetime_messenger = messenger_info(&log);
        if desc.validate {
            info = info
                .enabled_layer_names(&layers)
                .push_next(&mut checks)
                .push_next(&mut lifetime_messenger);
        }
        // SAFETY: `info` points to locals, and to `log`, which outlives the instance.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(|error| match error {
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => GpuError::NoDriver,
            vk::Result::ERROR_LAYER_NOT_PRESENT => GpuError::NoValidationLayer,
            other => other.into(),
        })?;

        let debug_utils = extensions.contains(&ext::debug_utils::NAME);
        let mut this =
            Self { entry, raw, api_version, debug_utils, surface: None, log, messenger: None };
        if desc.validate {
            let api = ext::debug_utils::Instance::new(&this.entry, &this.raw);
            // SAFETY: the extension is enabled, and `drop` destroys the messenger before the log.
            let messenger =
                unsafe { api.create_debug_utils_messenger(&messenger_info(&this.log), None) }?;
            this.messenger = Some(messenger);
        }
        this.surface = desc.surface.map(|create| create(&this.entry, &this.raw)).transpose()?;
        Ok(this)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: `Gpu` destroys its device first, and these handles are ours alone.
        unsafe {
            if let Some(surface) = self.surface {
                khr::surface::Instance::new(&self.entry, &self.raw).destroy_surface(surface, None);
            }
            if let Some(messenger) = self.messenger {
                ext::debug_utils::Instance::new(&self.entry, &self.raw)
                    .destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

fn choose_extensions<'a>(
    entry: &ash::Entry,
    desc: &GpuDesc<'a>,
) -> Result<Vec<&'a CStr>, GpuError> {
    // SAFETY: the call has no preconditions.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
    if let Some(name) = desc.instance_extensions.iter().find(|name| !lists(&offered, name)) {
        return Err(GpuError::NoInstanceExtension { name: name.to_string_lossy().into_owned() });
    }
    let optional = [ext::debug_utils::NAME, khr::portability_enumeration::NAME];
    let mut names = desc.instance_extensions.to_vec();
    names.extend(optional.into_iter().filter(|name| lists(&offered, name)));
    if desc.validate {
        // The layer brings both.
        names.extend([ext::debug_utils::NAME, ext::validation_features::NAME]);
    }
    names.sort_unstable();
    names.dedup();
    Ok(names)
}

fn messenger_info(log: &Arc<Log>) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
    use vk::{
        DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type,
    };
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        // General messages are the loader's, about drivers and layers that we do not use.
        .message_type(Type::VALIDATION | Type::PERFORMANCE)
        .pfn_user_callback(Some(record_message))
        .user_data(Arc::as_ptr(log).cast_mut().cast())
}

unsafe extern "system" fn record_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data, and the pointer that `messenger_info` gave it.
    let (text, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Log>()) };
    log.messages().push(text.unwrap_or_default().to_string_lossy().into_owned());
    vk::FALSE
}
