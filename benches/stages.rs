//! Each stage of an audit on its own: `cargo bench --no-default-features`.

mod loads;

use std::hint::black_box;
use std::path::Path;

use criterion::{BatchSize, Criterion, Throughput};
use idn_audit::internal::audit::{self, Series, Task};
use idn_audit::internal::input;
use idn_audit::internal::name::{self, ULabel};
use idn_audit::internal::profile::BUILTINS;
use idn_audit::internal::profile::Judge;
use idn_audit::internal::profile::Label;
use idn_audit::{Options, Profile, Scope};
use loads::{Labels, Style};

const NAMES: u64 = 100_000;

fn read(file: &Path) -> input::Input {
    input::Reader::new(&[file.into()], &Default::default(), false).read(input::Ascii::PassOver).unwrap()
}

fn scanning(criterion: &mut Criterion, folder: &std::path::Path) {
    let mut group = criterion.benchmark_group("scan");
    for name in ["czds", "bind", "deposit", "csv", "parquet"] {
        let mut content = Vec::new();
        match name {
            "czds" => loads::sparse(10 * NAMES, Style::Czds, &mut content).unwrap(),
            "bind" => loads::sparse(10 * NAMES, Style::Bind, &mut content).unwrap(),
            "deposit" => loads::dense_deposit(NAMES, &mut content).unwrap(),
            "csv" => loads::dense_csv(NAMES, &mut content).unwrap(),
            _ => loads::dense_parquet(NAMES, &mut content).unwrap(),
        }
        let file = folder.join(name);
        std::fs::write(&file, &content).unwrap();
        group.throughput(Throughput::Bytes(content.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| read(&file)));
    }
}

fn labels(criterion: &mut Criterion) {
    let a_labels: Vec<String> = Labels::new().take(NAMES as usize).collect();
    let decoded: Vec<Label> = a_labels.iter().map(|label| Label::new(label)).collect();
    let mut group = criterion.benchmark_group("label");
    group.throughput(Throughput::Elements(NAMES));
    let mut points = ULabel::new();
    group.bench_function("decode", |bencher| {
        bencher.iter(|| a_labels.iter().for_each(|label| _ = black_box(name::decode(label, &mut points))))
    });
    group.bench_function("encode", |bencher| {
        bencher.iter(|| decoded.iter().for_each(|label| _ = black_box(name::a_label(&label.points))))
    });
    for builtin in BUILTINS {
        let profile = Profile::load(builtin.name).unwrap();
        let mut judge = Judge::new(&profile.engine);
        group.bench_function(format!("judge/{}", builtin.name), |bencher| {
            bencher.iter(|| {
                let (mut index, mut violations) = (Vec::new(), Vec::new());
                decoded.iter().for_each(|label| {
                    _ = black_box(label.assess(&mut judge, Scope::Script, &mut index, &mut violations))
                });
            });
        });
    }
}

fn audit(criterion: &mut Criterion, folder: &std::path::Path) {
    let (file, profile) = (folder.join("parquet"), Profile::load("icann-ar-2021").unwrap());
    let run = |input| {
        audit::audit(input, &[&profile], Task::Check, &Options::default(), Series::default()).unwrap()
    };
    let mut group = criterion.benchmark_group("audit");
    group.throughput(Throughput::Elements(NAMES));
    group.bench_function("judge-and-group", |bencher| {
        bencher.iter_batched(|| read(&file), run, BatchSize::PerIteration)
    });
    let audit = run(read(&file));
    group.bench_function("write", |bencher| {
        bencher.iter(|| audit.write_report(folder.join("report")).unwrap())
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let folder = tempfile::tempdir().unwrap();
    scanning(&mut criterion, folder.path());
    labels(&mut criterion);
    audit(&mut criterion, folder.path());
    criterion.final_summary();
}
