//! Where marks are drawn, read back from the SVG by its own tick labels.

use approx::assert_relative_eq;

use super::*;

type Point = (f64, f64);

fn between<'a>(text: &'a str, start: &str, end: char) -> &'a str {
    text.split_once(start).unwrap().1.split(end).next().unwrap()
}

fn points(numbers: &str) -> Vec<Point> {
    let numbers =
        Vec::from_iter(numbers.trim_end_matches('Z').split(' ').map(|number| number.parse().unwrap()));
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

pub fn paths(svg: &str, look: &str) -> Vec<Vec<Point>> {
    let lines = svg.lines().filter(|line| line.starts_with("<path d=") && line.contains(look));
    lines.map(|line| points(between(line, "d=\"M", '"'))).collect()
}

/// Centres and radii.
pub fn discs(svg: &str) -> Vec<(Point, f64)> {
    let lines = svg.lines().filter(|line| line.starts_with("<circle") && !line.contains("none"));
    let number = |line: &str, name: &str| between(line, name, '"').parse().unwrap();
    lines.map(|line| ((number(line, "cx=\""), number(line, "cy=\"")), number(line, " r=\""))).collect()
}

/// The first series's circles and its paths of a stroke `width`, as data, in a figure of one panel.
pub fn read_back(figure: &Figure, logs: [bool; 2], width: u32) -> (Vec<Point>, Vec<Vec<Point>>) {
    let svg = figure.svg();
    let frame = paths(svg, "Z\" fill=\"none\" stroke=\"#000000\" stroke-width=\"50\"").remove(0);
    let (left, top, bottom) = (frame[0].0, frame[0].1, frame[2].1);
    let mut ticks = [Vec::new(), Vec::new()];
    for line in svg.lines().filter(|line| line.starts_with("<g aria")) {
        let label = between(line, "label=\"", '"').replace('−', "-").replace("10^", "1e");
        let (Ok(value), (x, y)) = (label.parse::<f64>(), points(between(line, "translate(", ')'))[0]) else {
            continue;
        };
        if y > bottom + 100.0 {
            ticks[0].push((x, value));
        } else if x < left {
            ticks[1].push((y, value));
        }
    }
    let value = |axis: usize, at: f64| {
        let [(a, first), .., (b, last)] = ticks[axis][..] else { panic!("too few ticks") };
        let share = (at - a) / (b - a);
        if logs[axis] { first * (last / first).powf(share) } else { first + (last - first) * share }
    };
    let datum = |(x, y): Point| (value(0, x), value(1, y));
    let lines = paths(svg, &format!("stroke=\"#0072b2\" stroke-width=\"{width}\""))
        .into_iter()
        .filter(|line| line[0].1 >= top);
    (
        discs(svg).into_iter().filter(|disc| disc.0.1 >= top).map(|disc| datum(disc.0)).collect(),
        lines.map(|line| line.into_iter().map(datum).collect()).collect(),
    )
}

fn assert_at(drawn: &[Point], data: &[Point]) {
    assert_eq!(drawn.len(), data.len(), "{drawn:?}");
    for (drawn, datum) in drawn.iter().zip(data) {
        assert_relative_eq!(drawn.0, datum.0, max_relative = 0.004);
        assert_relative_eq!(drawn.1, datum.1, max_relative = 0.004);
    }
}

const CURVE: &str = "workers,budget,efficiency\n4,30,0.02\n4,200,0.5\n4,900,0.75\n4,3000,0.13\n";

#[test]
fn markers_and_lines_lie_at_their_data_on_either_scale() {
    let data = [(30.0, 0.02), (200.0, 0.5), (900.0, 0.75), (3000.0, 0.13)];
    for logs in [[false, false], [true, false], [false, true], [true, true]] {
        let figure = drawn(&table(CURVE), |options| {
            [options.x.scale, options.y.scale] =
                logs.map(|log| Some(if log { AxisScale::Log } else { AxisScale::Linear }));
            options.font_size = if logs[0] { 8.0 } else { 10.0 };
        });
        let (markers, lines) = read_back(&figure.unwrap(), logs, 90);
        assert_at(&markers, &data);
        assert_at(&lines[0], &data);
    }
}

#[test]
fn limits_cut_lines_where_they_leave_and_drop_markers() {
    let figure = drawn(&table(CURVE), |options| {
        (options.x.limits, options.y.limits) = ("115..3000".parse().unwrap(), "0..0.6".parse().unwrap());
        options.x.scale = Some(AxisScale::Linear);
    });
    let (markers, lines) = read_back(&figure.unwrap(), [false; 2], 90);
    assert_at(&markers, &[(200.0, 0.5), (3000.0, 0.13)]);
    assert_at(&lines[0], &[(115.0, 0.26), (200.0, 0.5), (480.0, 0.6)]);
    assert_at(&lines[1], &[(900.0 + 2100.0 * 0.15 / 0.62, 0.6), (3000.0, 0.13)]);
}

#[test]
fn a_sweep_shows_its_true_rate_with_the_exact_bar_under_either_rule() {
    for rule in [crate::Rule::Paper, crate::Rule::Mplrs] {
        let trees = Trees::sampled(&[law("geometric")], &[3000], 1, 0..1).unwrap();
        let rows = Sweep::new(trees, &[20, 300]).unwrap().with_rule(rule).rows().unwrap();
        let figure = drawn(&Table::of(&rows), |options| {
            (options.panels, options.y.limits) = (vec!['a'], "0.001..1".parse().unwrap());
        });
        let (markers, strokes) = read_back(&figure.unwrap(), [true; 2], 65);
        let bars = strokes.into_iter().filter(|stroke| stroke[0].0 == stroke[1].0);
        let at = |row: &crate::study::SweepRow, sds: f64| {
            (row.budget as f64, (row.restarts as f64 + sds * row.exact_sd.unwrap()) / (3000.0 * 2f64.sqrt()))
        };
        assert_at(&markers, &Vec::from_iter(rows.iter().map(|row| at(row, 0.0))));
        assert_at(
            &Vec::from_iter(bars.flatten()),
            &Vec::from_iter(rows.iter().flat_map(|row| [at(row, -1.96), at(row, 1.96)])),
        );
    }
}

#[test]
fn a_histogram_has_area_one_in_columns_that_fit_the_lattice() {
    let trees = Trees::sampled(&[law("full:3")], &[100], 1, 0..500).unwrap();
    let rows = Table::of(&Sweep::new(trees, &[4]).unwrap().rows().unwrap());
    let (_, columns) =
        read_back(&drawn(&rows, |options| options.panels = vec!['a']).unwrap(), [false; 2], 40);
    let area: f64 = columns.iter().map(|corners| (corners[2].0 - corners[1].0) * corners[1].1).sum();
    assert_relative_eq!(area, 1.0, epsilon = 0.003);
    // Here R_n is a multiple of three.
    assert!(columns.iter().all(|corners| ((corners[0].0 - 1.5) / 3.0 + 0.01).fract() < 0.02), "{columns:?}");
}

#[test]
fn no_edge_touches_another_node_and_no_two_nodes_touch() {
    for (name, n) in
        [("poisson", 30), ("harmonic:10", 30), ("catalan", 40), ("power:2.5", 150), ("geometric", 2000)]
    {
        for (replicate, width) in [(0, Width::ONE_COLUMN), (1, Width::TWO_COLUMNS)] {
            let tree = crate::Sampler::new(&law(name), n, 1).unwrap().tree(replicate).unwrap();
            let rows = Table::of(&tree.nodes(None).unwrap());
            let figure =
                drawn(&rows, |options| (options.panels, options.width) = (vec!['a'], width)).unwrap();
            let (nodes, edges) = (discs(figure.svg()), paths(figure.svg(), "stroke=\"#0072b2\""));
            assert_eq!((nodes.len() as u64, edges.len() as u64), (n, n - 1));
            for (index, &(at, radius)) in nodes.iter().enumerate() {
                let from = |(x, y): Point| (x - at.0).hypot(y - at.1);
                assert!(nodes[..index].iter().all(|other| from(other.0) > 2.0 * radius), "{name}");
                let foreign = edges.iter().filter(|edge| edge[0] != at && edge[edge.len() - 1] != at);
                for pair in foreign.flat_map(|edge| edge.windows(2)) {
                    let (a, dx, dy) = (pair[0], pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
                    let share =
                        (((at.0 - a.0) * dx + (at.1 - a.1) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
                    assert!(from((a.0 + share * dx, a.1 + share * dy)) > radius, "{name}");
                }
            }
        }
    }
}
