//! Devices of the portability subset, such as MoltenVK, played by the one that is here.

use crate::support::bench::Bench;
use std::cell::{Cell, RefCell};
use std::ffi::c_char;
use vk_subdiv::ash::{self, khr, vk};
use vk_subdiv::glam::Vec3;
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{Context, ContextDesc, Mesh, Support, Surface, SurfaceDesc};
use vk_subdiv::{CurveBasis, Curves, CurvesDesc, Tables};

thread_local! {
    static REAL: RefCell<Option<ash::InstanceFnV1_1>> = const { RefCell::new(None) };
    static HAS_ISOLINES: Cell<bool> = const { Cell::new(false) };
}

/// The real instance, but its device says that it is MoltenVK.
fn molten(gpu: &Gpu, has_isolines: bool) -> ash::Instance {
    let real = gpu.instance();
    REAL.set(Some(real.fp_v1_1().clone()));
    HAS_ISOLINES.set(has_isolines);
    let (mut first, mut second) = (real.fp_v1_0().clone(), real.fp_v1_1().clone());
    first.enumerate_device_extension_properties = extensions;
    second.get_physical_device_features2 = features;
    second.get_physical_device_properties2 = properties;
    ash::Instance::from_parts_1_3(real.handle(), first, second, real.fp_v1_3().clone())
}

unsafe extern "system" fn extensions(
    _: vk::PhysicalDevice,
    _: *const c_char,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let names = [khr::portability_subset::NAME, khr::driver_properties::NAME];
    // SAFETY: ash asks for the count first, and then gives that much room.
    unsafe {
        *count = names.len() as u32;
        for (place, name) in names.into_iter().enumerate().filter(|_| !out.is_null()) {
            out.add(place).write(vk::ExtensionProperties::default().extension_name(name).unwrap());
        }
    }
    vk::Result::SUCCESS
}

/// # Safety
/// `chain` is a valid chain of structures.
unsafe fn find<'a, T: vk::TaggedStructure>(
    mut chain: *mut vk::BaseOutStructure,
) -> Option<&'a mut T> {
    // SAFETY: the caller's.
    unsafe {
        while !chain.is_null() && (*chain).s_type != T::STRUCTURE_TYPE {
            chain = (*chain).p_next;
        }
        chain.cast::<T>().as_mut()
    }
}

unsafe extern "system" fn features(_: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceFeatures2) {
    // SAFETY: the arguments are those of a valid call.
    let subset = unsafe { find::<vk::PhysicalDevicePortabilitySubsetFeaturesKHR>(out.cast()) };
    subset.into_iter().for_each(|subset| subset.tessellation_isolines = HAS_ISOLINES.get().into());
}

unsafe extern "system" fn properties(
    device: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties2,
) {
    let real = REAL.with_borrow(|real| real.as_ref().unwrap().get_physical_device_properties2);
    // SAFETY: the arguments are those of a valid call.
    let driver = unsafe {
        real(device, out);
        find::<vk::PhysicalDeviceDriverProperties>(out.cast())
    };
    driver.into_iter().for_each(|driver| driver.driver_id = vk::DriverId::MOLTENVK);
}

/// What a context makes of a device.
#[derive(Debug, PartialEq)]
struct Verdict {
    costly_indirect_draws: bool,
    curves: Result<(), String>,
}

fn verdict(gpu: &Gpu, instance: &ash::Instance, desc: &ContextDesc) -> Verdict {
    let strand =
        CurvesDesc::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z], vec![4], CurveBasis::Bezier);
    let tables = Tables::from_curves(&Curves::new(strand).unwrap()).unwrap();
    // SAFETY: the submission is waited for, and everything is destroyed in order.
    unsafe {
        let made = gpu.submit(|commands, allocator| {
            let (physical, device) = (gpu.physical_device(), gpu.device());
            let context = Context::new(instance, physical, device, allocator, commands, desc);
            let context = context.unwrap();
            (Mesh::new(&context, allocator, commands, &tables, None).unwrap(), context)
        });
        let ((mesh, mut context), allocator) = (made.unwrap(), &mut gpu.allocator());
        let surface = Surface::new(&mut context, allocator, &mesh, &SurfaceDesc::default());
        let curves = surface.map(|surface| surface.destroy(&context, allocator));
        let costly_indirect_draws = context.quirks().indirect_tessellation_is_costly();
        mesh.destroy(&context, allocator);
        context.destroy(allocator);
        Verdict { costly_indirect_draws, curves: curves.map_err(|error| error.to_string()) }
    }
}

fn refusal() -> Result<(), String> {
    Err("the device lacks tessellationIsolines, which curves need".into())
}

#[test]
fn moltenvk_is_recognised_and_has_curves_only_with_isolines() {
    let bench = Bench::shared();
    for (has_isolines, curves) in [(false, refusal()), (true, Ok(()))] {
        let instance = molten(bench.gpu, has_isolines);
        // SAFETY: the device is the instance's.
        let support = unsafe { Support::query(&instance, bench.gpu.physical_device()) }.unwrap();
        assert_eq!((support.portability_subset, support.curves), (true, has_isolines));
        let found = verdict(bench.gpu, &instance, &ContextDesc::default());
        assert_eq!(found, Verdict { costly_indirect_draws: true, curves });
    }
}

#[test]
fn a_whole_device_has_neither_fault_unless_a_test_pretends() {
    let bench = Bench::shared();
    let (gpu, mut desc) = (bench.gpu, ContextDesc::default());
    // SAFETY: the device is the instance's.
    let support = unsafe { Support::query(gpu.instance(), gpu.physical_device()) }.unwrap();
    assert!(support.curves && !support.portability_subset);
    let found = verdict(gpu, gpu.instance(), &desc);
    assert_eq!(found, Verdict { costly_indirect_draws: false, curves: Ok(()) });

    (desc.pretence.costly_indirect_tessellation, desc.pretence.no_isolines) = (true, true);
    let found = verdict(gpu, gpu.instance(), &desc);
    assert_eq!(found, Verdict { costly_indirect_draws: true, curves: refusal() });
}

/// The loader reads its drivers from the environment, so this runs itself again in a new process.
#[cfg(target_os = "linux")]
#[test]
fn the_example_and_headless_find_a_driver_that_the_loader_hides() {
    const INSIDE: &str = "VK_SUBDIV_TEST_PORTABILITY_DRIVER";
    if std::env::var_os(INSIDE).is_none() {
        let folder = tempfile::tempdir().unwrap();
        let manifest = folder.path().join("portable.json");
        let text = r#"{"file_format_version": "1.0.1", "ICD": {"api_version": "1.1.0",
            "library_path": "libvulkan_lvp.so", "is_portability_driver": true}}"#;
        std::fs::write(&manifest, text).unwrap();
        let done = std::process::Command::new(std::env::current_exe().unwrap())
            .arg("a_driver_that_the_loader_hides")
            .envs([INSIDE, "VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, &manifest)))
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&done.stdout);
        return assert!(done.status.success() && report.contains("1 passed"), "{report}");
    }
    // SAFETY: the system's loader is trusted, and the default description is valid.
    let unasked = unsafe { ash::Entry::load().unwrap().create_instance(&Default::default(), None) };
    assert_eq!(unasked.err(), Some(vk::Result::ERROR_INCOMPATIBLE_DRIVER));
    let device = crate::example_device::Device::open().unwrap();
    drop(device.allocator().unwrap());
    assert_ne!(device.handles().physical, vk::PhysicalDevice::null());
    assert!(Gpu::new(&Default::default()).unwrap().info().software);
}
