//! The solver against its targets: `cargo bench --bench solver [-- tiny default thorough scale visitor-default visitor-thorough visitor-scale]`.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use css_build::solver::{
    Cost, Effort, Fallible, Graph, GraphBuilder, Instance, Limits, NodeId, Problem, Visit,
};
use serde::Deserialize;

/// The argument with which the benchmark runs itself, to measure one size in a process of its own.
const ONE_SIZE: &str = "--leaves";

#[derive(Deserialize)]
struct Tiny {
    cost: String,
    optimum: f64,
    instance: Instance,
}

#[derive(Deserialize)]
struct Reference {
    instance: String,
    cost: String,
    best: f64,
}

#[derive(Deserialize)]
struct VisitorReference {
    instance: String,
    folders: f64,
    best: f64,
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [flag, leaves, visitor] = arguments.as_slice()
        && flag == ONE_SIZE
    {
        return one_size(leaves.parse().unwrap(), visitor == "fallible");
    }
    let parts: [(&str, fn()); 7] = [
        ("tiny", tiny),
        ("default", || references(Effort::Default)),
        ("thorough", || references(Effort::Thorough)),
        ("scale", || scale("ideal")),
        ("visitor-default", || visitor_references(Effort::Default)),
        ("visitor-thorough", || visitor_references(Effort::Thorough)),
        ("visitor-scale", || scale("fallible")),
    ];
    for (name, part) in parts
        .into_iter()
        .filter(|(name, _)| arguments.is_empty() || arguments.iter().any(|wanted| wanted == name))
    {
        println!("\n## {name}\n");
        part();
    }
}

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn timed<T>(graph: &Graph, cost: &Cost, run: impl Fn(&Problem<'_>) -> T) -> (T, f64) {
    let start = Instant::now();
    let solution = run(&Problem::new(graph, cost, &Limits::default()).unwrap());
    (solution, start.elapsed().as_secs_f64())
}

fn tiny() {
    let rows: Vec<Tiny> = read("tests/data/tiny.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    for name in ["exact", "auto"] {
        let is_proven = |row: &&Tiny| {
            let run = |problem: &Problem<'_>| {
                if name == "exact" {
                    problem.exact()
                } else {
                    problem.solve(Effort::Default)
                }
                .unwrap()
            };
            let (solution, _) = timed(
                &row.instance.to_graph().unwrap(),
                &row.cost.parse().unwrap(),
                run,
            );
            solution.optimal && (solution.cost - row.optimum).abs() <= 1e-6 * row.optimum.max(1.0)
        };
        println!(
            "{name}: found and proved {} of {} optima",
            rows.iter().filter(is_proven).count(),
            rows.len()
        );
    }
}

fn references(effort: Effort) {
    /// In percent. The references are rounded to five decimals.
    const ROUNDING: f64 = 1e-4;
    println!(
        "{:<24}{:<15}{:>10}{:>10}{:>9}{:>9}",
        "instance", "cost", "found", "vs best", "gap", "seconds"
    );
    let (mut excesses, mut times) = (Vec::new(), Vec::new());
    let mut gaps: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for row in serde_json::from_str::<Vec<Reference>>(&read("benches/data/best.json")).unwrap() {
        let instance: Instance = serde_json::from_str(&read(&format!(
            "benches/data/instances/{}.json",
            row.instance
        )))
        .unwrap();
        let (solution, seconds) = timed(
            &instance.to_graph().unwrap(),
            &row.cost.parse().unwrap(),
            |problem| problem.solve(effort).unwrap(),
        );
        let excess = 100.0 * (solution.cost / row.best - 1.0);
        let gap = 100.0 * (solution.cost / solution.lower_bound - 1.0);
        println!(
            "{:<24}{:<15}{:>10.4}{excess:>+9.3}%{gap:>8.2}%{seconds:>9.2}",
            row.instance, row.cost, solution.cost
        );
        excesses.push(excess);
        times.push(seconds);
        for family in ["all", row.cost.split(':').next().unwrap()] {
            gaps.entry(family.into()).or_default().push(gap);
        }
    }
    let matched = excesses.iter().filter(|&&excess| excess < ROUNDING).count();
    let (rows, mean) = (
        excesses.len(),
        excesses.iter().sum::<f64>() / excesses.len() as f64,
    );
    let worst = Spread::of(excesses).worst;
    println!(
        "\nagainst best: mean {mean:+.3}%, worst {worst:+.3}%, at or below on {matched} of {rows}"
    );
    for (family, gaps) in gaps {
        println!(
            "proven gap in %, {family} ({} rows): {}",
            gaps.len(),
            Spread::of(gaps)
        );
    }
    println!("seconds: {}", Spread::of(times));
}

fn best_visit(problem: &Problem<'_>, effort: Effort) -> Visit {
    let fallible = Fallible::new(problem, Fallible::DEFAULT_RECALL).unwrap();
    fallible
        .visit(&fallible.solve(effort).unwrap().tree)
        .unwrap()
}

fn visitor_references(effort: Effort) {
    /// The references are rounded to four decimals.
    const ROUNDING: f64 = 0.00005;
    println!(
        "{:<24}{:>10}{:>10}{:>10}{:>9}{:>9}",
        "instance", "folders", "found", "vs best", "direct", "seconds"
    );
    let (mut excesses, mut times, mut matched) = (Vec::new(), Vec::new(), 0);
    for row in
        serde_json::from_str::<Vec<VisitorReference>>(&read("benches/data/visitor/best.json"))
            .unwrap()
    {
        let instance: Instance = serde_json::from_str(&read(&format!(
            "benches/data/visitor/{}.json",
            row.instance
        )))
        .unwrap();
        let (visit, seconds) = timed(&instance.to_graph().unwrap(), &Cost::default(), |problem| {
            best_visit(problem, effort)
        });
        let (excess, direct) = (
            100.0 * (visit.cost / row.best - 1.0),
            100.0 * visit.direct_share,
        );
        let VisitorReference {
            instance,
            folders,
            best,
        } = row;
        println!(
            "{instance:<24}{folders:>10.4}{:>10.4}{excess:>+9.3}%{direct:>8.1}%{seconds:>9.2}",
            visit.cost
        );
        excesses.push(excess);
        times.push(seconds);
        matched += usize::from(visit.cost <= best + ROUNDING);
    }
    let (rows, mean) = (
        excesses.len(),
        excesses.iter().sum::<f64>() / excesses.len() as f64,
    );
    let worst = Spread::of(excesses).worst;
    println!(
        "\nagainst best: mean {mean:+.3}%, worst {worst:+.3}%, at or below on {matched} of {rows}"
    );
    println!("seconds: {}", Spread::of(times));
    match effort {
        Effort::Thorough => println!("target: at or below on 11"),
        _ => println!("targets: mean 1%, worst 3%, 1 second"),
    }
}

struct Spread {
    median: f64,
    worst: f64,
}

impl Spread {
    fn of(mut values: Vec<f64>) -> Spread {
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        Spread {
            median: values[last / 2].midpoint(values[values.len() / 2]),
            worst: values[last],
        }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "median {:.2}, worst {:.2}", self.median, self.worst)
    }
}

fn scale(visitor: &str) {
    println!(
        "{:>9}{:>9}{:>8}{:>8}{:>8}",
        "leaves", "seconds", "ratio", "MiB", "ratio"
    );
    let mut before: Option<(f64, f64)> = None;
    for leaves in [10_000, 100_000, 1_000_000] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([ONE_SIZE, &leaves.to_string(), visitor])
            .output()
            .unwrap();
        let (seconds, mebibytes): (f64, f64) = serde_json::from_slice(&output.stdout).unwrap();
        let (slower, larger) = before.map_or((1.0, 1.0), |before| {
            (seconds / before.0, mebibytes / before.1)
        });
        println!("{leaves:>9}{seconds:>9.2}{slower:>8.1}{mebibytes:>8.0}{larger:>8.1}");
        before = Some((seconds, mebibytes));
    }
    println!("\ntarget: ratios of 12");
}

/// Zipf weights on leaves in random folders five deep, with up to three of √n tags each.
fn one_size(leaves: usize, is_fallible: bool) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut builder = GraphBuilder::new("root");
    let mut folders = vec![(NodeId::ROOT, 0)];
    while folders.len() < leaves / 12 {
        let (parent, depth) = folders[random.usize(..folders.len())];
        if depth < 5 {
            let folder = builder.add_node("folder", 0.0);
            builder.add_edge(parent, folder);
            folders.push((folder, depth + 1));
        }
    }
    let tags: Vec<NodeId> = (0..leaves.isqrt())
        .map(|_| builder.add_node("tag", 0.0))
        .collect();
    tags.iter()
        .for_each(|&tag| builder.add_edge(NodeId::ROOT, tag));
    for index in 0..leaves {
        let leaf = builder.add_node("leaf", 1.0 / (index + 1) as f64);
        builder.add_edge(
            folders[if index < folders.len() {
                index
            } else {
                random.usize(..folders.len())
            }]
            .0,
            leaf,
        );
        (0..random.usize(..4))
            .for_each(|_| builder.add_edge(tags[random.usize(..tags.len())], leaf));
    }
    let solve = |problem: &Problem<'_>| match is_fallible {
        true => best_visit(problem, Effort::Default).cost,
        false => problem.solve(Effort::Default).unwrap().cost,
    };
    let (_, seconds) = timed(&builder.build().unwrap(), &Cost::default(), solve);
    // Peak memory is known on Linux only.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .trim_end_matches("kB")
            .trim()
            .parse::<f64>()
            .ok()
    });
    println!("[{seconds}, {}]", peak.unwrap_or(0.0) / 1024.0);
}
