//! The time from a cage to its tables, on the CPU.
//!
//!     VK_SUBDIV_CAGES=a.obj:b.obj cargo bench --bench tables -- [FILTER]
//!
//! The variable is optional, and is a list like `PATH`.

mod support;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use support::cages::{Named, irregular_torus};
use support::shapes::{bipyramid, pole};
use vk_subdiv::{Isolation, Method, TableOptions, Tables};

fn build(criterion: &mut Criterion, named: &Named, methods: &[Method], isolation: Isolation) {
    let Named { name, cage } = named;
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group.throughput(Throughput::Elements(cage.face_count() as u64));
    for &method in methods.iter().filter(|method| method.supports(cage.desc().rules.scheme)) {
        let options = TableOptions::new(method, isolation);
        let tables = || Tables::new(cage, &options).unwrap_or_else(|why| panic!("{name}: {why}"));
        group.bench_function(method.name(), |bencher| bencher.iter(tables));
    }
    group.finish();
}

fn every_method(criterion: &mut Criterion) {
    let mut cages = vec![Named::new("torus", irregular_torus(10_000))];
    let paths = std::env::var_os("VK_SUBDIV_CAGES").unwrap_or_default();
    for path in std::env::split_paths(&paths).filter(|path| !path.as_os_str().is_empty()) {
        cages.push(Named::read(path).unwrap_or_else(|error| panic!("{error}")));
    }
    for cage in &cages {
        build(criterion, cage, Method::ALL, Isolation::Auto);
    }
}

/// Each of a pole's faces depends on all the others, so a plain builder is quadratic or worse.
fn poles(criterion: &mut Criterion) {
    for (name, desc) in [("pole360_quads", pole(360)), ("pole360_triangles", bipyramid(360))] {
        build(criterion, &Named::new(name, desc), &[Method::Fas], Isolation::Levels(6));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = every_method, poles
}
criterion_main!(benches);
