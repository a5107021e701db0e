//! Small files, each with one habit or fault.

use super::{FIGURE_3, degrees};
use crate::Cure;
use crate::formats::{Format, Reader};

const PARENTS: [usize; 8] = [0, 1, 1, 3, 3, 3, 1, 0];

/// A line for each edge of the paper's Figure 3. In `row`, P and C are its ends, and p and c those plus one.
pub(super) fn rows(row: &str) -> String {
    let line = |(child, &parent): (usize, &usize)| {
        let ends = [("{P}", parent), ("{C}", child), ("{p}", parent + 1), ("{c}", child + 1)];
        ends.iter().fold(format!("{row}\n"), |line, (name, node)| line.replace(name, &node.to_string()))
    };
    (1..).zip(&PARENTS).map(line).collect()
}

pub(super) fn reads(reader: &Reader, text: &str) {
    assert_eq!(
        degrees(reader, text).map_err(|error| error.to_string()),
        Ok(vec![FIGURE_3.to_vec()]),
        "{text}"
    );
}

pub(super) fn refuses(text: &str, cause: &str) -> Option<Cure> {
    match Reader::new().read(text.as_bytes()) {
        Ok(file) => panic!("{text}\n{file}"),
        Err(error) => {
            assert!(error.to_string().contains(cause), "{text}\n{error}");
            error.cure()
        }
    }
}

#[test]
fn tables() {
    for text in [
        format!("ParentID,Name,NodeID\n,top,0\n{}", rows("{P},x{C},{C}")),
        format!("tax_id\tparent_tax_id\trank\n1\t1\tno rank\n{}", rows("{c}\t{p}\tclade")),
        format!("pid ppid cmd\n1 0 init\n{}", rows("{c} {p} sh")),
        format!("id,name,parent_id,parent_name\n0,a0,,\n{}", rows("{C},a{C},{P},a{P}")),
        format!("id,name,parent\n10,a0,\n{}", rows("1{C},a{C},a{P}")),
        format!(",name,parent\n0,a0,-1\n{}", rows("{C},a{C},{P}")),
        format!("id,child,parent\n{}", rows("{C},{c},{p}")),
        format!("id,depth,parent\n1,0,0\n{}", rows("{c},1,{p}")),
        format!("employee,reports to\n{}", rows("e{C},e{P}")),
        format!("x,parent_x\n1,0\n{}", rows("{c},{p}")),
        format!("# FromNodeId\tToNodeId\n{}", rows("{P}\t{C}")),
        format!("# edge child parent\n{}", rows("{C} {c} {p}")),
        format!("id,parent\n#0,#N/A\n{}", rows("#{C},#{P}")),
        format!("parent,id\n#N/A,a0\n{}", rows("a{P},a{C}")),
        format!("id,parent,note\n0,,\"two\nlines, \"\"quoted\"\"\"\n{}", rows("{C},{P},")),
        format!("| node | parent |\n|---|---|\n| a0 | |\n{}", rows("| a{C} | a{P} |")),
        format!(" id | parent_id \n----+-----------\n  1 |\n{}(9 rows)\n", rows("  {c} |         {p}")),
        format!("id  parent  name\n--  ------  ----\n1           top\n{}", rows("{c}   {p}       x")),
        format!("child      parent\n{}", rows("big box {C}  big box {P}")),
        format!("     [,1] [,2]\n{}", rows("[{C},]    {p}    {c}")),
        format!("\"V1\" \"V2\"\n{}", rows("\"{C}\" {p} {c}")),
        format!("  from to\n{}", rows("{C}    {p}  {c}")),
        format!(",0,1\n{}", rows("{P}{C},a{P},a{C}")),
        format!("0,1\n{}", rows("{P},{C}")),
        format!("0,1\n{}", rows("a{P},a{C}")),
        format!("V1,V2\n{}", rows("a{P},a{C}")),
        format!("whole,part,mass\n{}", rows("a{P},a{C},0.5")),
        format!("9\n{}", rows("{p} {c}")),
        format!("9 8\n{}", rows("{P} {C}")),
        format!("%%MatrixMarket matrix coordinate pattern general\n9 9 8\n{}", rows("{p} {c}")),
        format!("p edge 9 8\n{}", rows("e {p} {c}")),
        format!("graph TD\n{}", rows("  a{P} --> a{C}")),
        format!("1,top,\n{}", rows("{c},x {C},{p}")),
        format!("source,target\n{}source,target\n", rows("{P},{C}")),
        format!("id,parent\n00000000-0001,00000000-0000\n{}", rows("00000000-000{c},00000000-000{p}")),
        format!("id,parent\na0,NA\n{}", rows("a{C},a{P}")).replace("a3", "NA"),
        format!("id,parent\na0,\n{}", rows("a{C},a{P}")).replace("a3", "None").replace("a8", "-"),
        format!("a0: None\n{}", rows("a{C}: a{P}")),
        format!("[{}]", rows("(np.int64({P}), np.int64({C})),").replace('\n', " ")),
        format!("[{}]", rows("({P}, {C}, {'w': 1}),").replace('\n', " ")),
        format!("[\n{}]", rows("  [\n    {P},\n    {C}\n  ],")),
        format!("array([{}], dtype=int32)", rows("[{P}, {C}],")),
        format!(";id;parent_id;w\n0;10;;0,5\n{}", rows("{C};1{C};1{P},0;0,{C}")),
        format!("id  name   parent_id\n10  top a\n{}", rows("1{C}  x      1{P}")),
        format!("id  name   parent_id  w\n10  top a             1\n{}", rows("1{C}  x y    1{P}         1")),
        format!(
            "┌────┬────────┐\n│ id │ parent │\n├────┼────────┤\n│ a0 │        │\n{}",
            rows("│ a{C} │ a{P}     │")
        ),
        format!("\"p\" \"\"\n{}", rows("\"{C}\" {p} {c}")),
        rows("{P} {C} {'weight': 1.5}  "),
        rows("({P}, {C})"),
        rows("e{C},a{P},a{C}"),
        rows("a{P} a{C} 1,0"),
        rows("a{P} -> a{C};"),
        rows("a{P} -> a{C} 0.{C}"),
        rows("Smith, J{P} -> Smith, J{C}"),
        rows(",,a{P},a{C},"),
        rows("-{p} -{c}"),
        rows("{P} {C} {p}"),
    ] {
        reads(&Reader::new(), &text);
    }
}

#[test]
fn vectors() {
    let column = |values: &str| values.replace(' ', "\n") + "\n";
    let indexed = |row: fn(usize, &str) -> String, values: &str| -> String {
        values.split(' ').enumerate().map(|(at, value)| row(at, value)).collect()
    };
    let printed = |values| indexed(|at, value| format!("{at}    {value}\n"), values);
    for text in [
        " [1] NA  1  2  2  4\n [6]  4  4  2  1\n".into(),
        "> parents\n[1] 0 1 2 2 4 4 4 2 1\n".into(),
        "x <- c(2L, 3L, 0L, 3L, 0L,\n0L, 0L, 0L, 0L)".into(),
        "[np.int64(2), np.int64(3), np.int64(0), np.int64(3), 0, 0, 0, 0, 0]".into(),
        "[-9999     0     1     1     3     3     3     1     0]".into(),
        "[4294967295, 0, 1, 1, 3, 3, 3, 1, 0]".into(),
        "(None, 0, 1, 1, 3, 3, 3, 1, 0)".into(),
        ",0,1,1,3,3,3,1,0".into(),
        "9\n-1 0 1 1 3 3 3 1 0".into(),
        column("0 2 3 0 3 0 0 0 0 0"),
        column("0 -1 0 1 1 3 3 3 1 0"),
        column("0 \"\" 0.0 1.0 1.0 3.0 3.0 3.0 1.0 0.0"),
        column("parent <NA> 0 1 1 3 3 3 1 0"),
        column("parent #N/A 1 2 2 4 4 4 2 1"),
        printed("2 3 0 3 0 0 0 0 0") + "dtype: int64\n",
        printed("0 1 2 2 3 3 3 2 1") + "Name: depth, dtype: int64\n",
        format!("     0\n{}", printed("NaN 0.0 1.0 1.0 3.0 3.0 3.0 1.0 0.0")),
        format!(",0\n{}", indexed(|at, value| format!("{at},{value}\n"), "2 3 0 3 0 0 0 0 0")),
        format!(",parent\n{}", indexed(|at, value| format!("{at},{value}\n"), "0 1 2 2 4 4 4 2 1")),
        format!(",0\na0,\n{}", rows("a{C},a{P}")),
    ] {
        reads(&Reader::new(), &text);
    }
}

#[test]
fn wrapped_lines_are_no_table() {
    let text = format!("d <-\nc(2, 0, {}\n2, 0, {0}\n1, {0}0)\n", "1, ".repeat(19));
    assert_eq!(Reader::new().read(text.as_bytes()).unwrap().format, Format::Degrees);
}

#[test]
fn formats_with_a_sign() {
    let newick = "((a,(b,c,d),e),f)";
    let links = |row: &str| rows(row).trim_end().replace('\n', ",");
    let nested = r#"{"children":[{"children":[{},{"children":[{},{},{}]},{}]},{"children":[]}]}"#;
    let ids = (0..9).map(|id| format!(r#"{{"name":"a{id}"}}"#)).collect::<Vec<_>>().join(",");
    for (format, text) in [
        (Format::Newick, format!("[two\nlines (of it)]\nMy tree\n{newick};")),
        (Format::Newick, format!("TREE * 'my tree' [&lnP=-3] = [&R] {newick};")),
        (Format::Newick, newick.replace('a', r"'5\' end, (worn)'").replace('c', "c #1").replace('d', "d #1") + ";"),
        (Format::Newick, "((1:2,(2:1,3:1,4:1)95:1,5:1)100:3,6:1);".into()),
        (Format::Nexus, format!("#nexus\nbegin data; matrix a 'x;y' [tree t = (a,b);];end;\nBEGIN TREES;\ntree t={newick};END;")),
        (Format::Dot, "/* a */ digraph \"a b\" { node [shape=box]; rankdir=LR\n r:s -> a -> {b c} c -> d, e, f [label=\"]\"]\n// g\na -> \"g\" r -> <h> \"\" + \"r\"}".into()),
        (Format::Dot, format!("strict graph {{ subgraph x {{ rank=same; 0 }} {} 1 -- 0 }}", rows("{P} -- {C};"))),
        (Format::Dot, format!("digraph{{{}}}", rows("{C}->{P}"))),
        (Format::Json, nested.into()),
        (Format::Json, format!(r#"{{"meta":{{"links":[1]}},"tree":[{nested}]}}"#)),
        (Format::Json, nested.replace("children", "parts")),
        (Format::Json, r#"{"left":{"children":["a",{"_children":[1,2,3]},"b",null]},"right":{"left":null}}"#.into()),
        (Format::Json, format!(r#"{{"links":[{}],"nodes":[{ids}]}}"#, links(r#"{"source":{P},"target":{C}}"#))),
        (Format::Json, format!(r#"{{"nodes":[{ids}],"edges":[{}]}}"#, links(r#"{"data":{"source":"a{P}","target":"a{C}"}}"#))),
        (Format::Json, format!(r#"{{"edges":[{}]}}"#, links("[[{P},0],[{C},0]]"))),
        (Format::Adjlist, "0 1 8\n1 2 3 7\n2\n3 4 5 6\n4\n5\n6\n7\n8\n".into()),
        (Format::Adjlist, "r a h\na b c g\nc d e f\n".into()),
        (Format::Adjlist, "0: [1, 8]\n1: [2, 3, 7]\n2: []\n3: [4, 5, 6]\n".into()),
        (Format::Adjlist, "the root -> a, h\na -> b, c, g\nc -> d, e, f\n".into()),
        (Format::Vbc, format!("#TYPE: COMPLETE TREE\n00:00:00.00 N 0 1 3\n{}", rows("00:00:00.01 N {p} {c} 3\n00:00:00.02 P {c} 2"))),
    ] {
        reads(&Reader::new(), &text);
        reads(&Reader::new().with_format(format), &text);
        assert_eq!(Reader::new().read(text.as_bytes()).unwrap().format, format, "{text}");
    }
}

#[test]
fn lrs_counts_only_its_last_run() {
    let run = |nodes: &[u32]| -> String {
        let lines = (1..).zip(nodes).map(|(node, depth)| format!("V#1 R#0 B#{node} h={depth} facets\n"));
        format!("*lrs:lrslib v.7.1\nbegin\n{}", lines.collect::<String>())
    };
    let whole = run(&[0, 1, 2, 2, 3, 3, 3, 2, 1]) + "end\n*Totals: bases=9\n*lrs:lrslib v.7.1\n";
    reads(&Reader::new(), &(run(&[0, 1]) + &run(&[0, 1, 2]) + &whole));
    let cut = run(&[0, 1, 2]) + " 1 -319/29 lrs:lrslib_v.7.3(128bit)\n";
    reads(&Reader::new(), &(cut + &whole.replace("*lrs:lrslib v.7.1\nbegin", "begin")));
    refuses(&(run(&[0, 1, 2]) + "V#1 R#0 B#1 h=0\nend\n"), "threaded lrs");
    let child = |row: u32| format!("V#1 R#0 B#2 h=1 facets {row} 9 I#2\n");
    refuses(&(run(&[0]) + &child(3) + &child(4) + "end\n"), "threaded lrs");
    reads(&Reader::new(), &whole.replace("*lrs:", "*mplrs:"));
    for banner in ["*mplrs:lrslib v.7.2 2022.3.6", "*mplrs:lrslib_v.7.10_2030.1.1"] {
        refuses(&whole.replacen("*lrs:lrslib v.7.1", banner, 1), "numbers them anew");
    }
    refuses(&(whole.clone() + &whole), "a second lrs run follows");
    refuses(&(run(&[0, 1, 2]) + &run(&[0])), "cut short");
}

#[test]
fn what_is_no_tree_is_refused_by_its_cause() {
    for (text, cause) in [
        ("((1, 2), (3, (4, 5)))\n", "Nested tuples"),
        ("Forbidden", "opens like no other format"),
        ("404 Not Found\n", "a single row"),
        ("Access denied\nTry later\n", "a single row"),
        ("source,target\n", "no row below it"),
        ("{\"error\": \"Not Found\"}", "holds no tree"),
        ("{'name': 'a', 'children': []}", "not valid JSON"),
        ("[{\"children\": [1]}, {\"id\": 2}]", "seems to list ids"),
        ("[{\"children\": [{}]}, {\"id\": 2}]", "two roots"),
        ("{\"children\": [{\"data\": {\"children\": [1]}}]}", "not in a list of children"),
        (
            "{\"nodes\": [{\"id\": \"a\"}], \"links\": [{\"source\": \"a\", \"target\": \"b\"}]}",
            "not declared",
        ),
        ("digraph { a -> b; c }", "two roots"),
        ("digraph { a -> b; a -> b }", "closes a cycle"),
        ("strict digraph { a -> b; b -> a }", "closes a cycle"),
        ("digraph { a-b -> c }", "in quotes"),
        ("((a)#LGT1,(b,x#LGT1));", "network"),
        ("((a,b)0,95,c);", "decimal commas"),
        ("(1:0,5,2:0,25);", "decimal commas"),
        (r"('a\',b');", "after a backslash"),
        ("('5' end, worn',b);", "closing quote"),
        ("(a,b)(c,d);", "follows a subtree"),
        ("#TYPE: COMPLETE TREE\n0:1 N 0 1 3\n0:2 N 0 2 3\n", "two roots"),
        ("#TYPE: COMPLETE TREE\n0:1 N 0 1 3\n0:2 N 7 2 3\n", "not declared"),
        ("id,parent\na,NULL\nb,a\nc,\n", "two roots"),
        ("id,parent\n1,0\n2,0\n3,1\n", "unless 0 is a node"),
        ("a NA\nb NA\nc a\n", "two roots"),
        ("parent,child\na,b\nc,b\nc,d\n", "two parents"),
        ("x1,x2\nx3,x4\nx3,x5\n", "two roots"),
        ("5 6\n0 1\n0 2\n", "two roots"),
        ("a -> b -> c\na -> d\n", "chain of arrows"),
        ("id parent name\n1 top\n22 1 a\n333 1 b\n", "a field is missing"),
        ("0 0 1\n1 0 0\n0 1 0\n", "not one tree"),
        ("0 0 1 1\n1 0 0 0\n0 0 0 0\n0 0 0 0\n", "adjacency matrix"),
        ("0 0 1 1 2\n1 2 3 4 5\n", "on its side"),
        ("[[0, 0, 1, 1, 2], [1, 2, 3, 4, 5]]", "several lists"),
        ("parent\n\n0\n0\n1\n", "this empty line"),
        ("# a\nb 1\nc 1\n# b\nd 1\n", "LGL"),
        ("<?xml version='1.0'?>\n<!-- a > b -->\n<gexf/>", "GEXF"),
    ] {
        refuses(text, cause);
    }
}

#[test]
fn a_file_that_can_tell_it_was_cut_short_is_refused() {
    let edges = rows("{p} {c}");
    for whole in [
        "[-1, 0, 1, 1, 3, 3, 3, 1, 0]".into(),
        "9-element Vector{Int64}:\n-1\n0\n1\n1\n3\n3\n3\n1\n0".into(),
        "((a,(b,c,d),e),f);".into(),
        "#NEXUS\nbegin trees;\ntree t = ((a,(b,c,d),e),f);\nend".into(),
        r#"{"children":[{"children":[{},{"children":[{},{},{}]},{}]},{}]}"#.into(),
        format!("[{}]", rows("({P}, {C}),")),
        format!("digraph {{\n{}}}", rows("{P} -> {C};")),
        format!("9 8\n{}", edges.trim_end()),
        "#x.py\n# GMT today\n# \nr a h\na b c g\nb\nc d e f\nd\ne\nf\ng\nh".into(),
    ] {
        reads(&Reader::new(), &whole);
        // The first few bytes show no format, and the adjacency list's root alone is a whole file.
        for cut in (8..whole.len()).map(|len| &whole[..len]).filter(|cut| !cut.trim_end().ends_with("\nr")) {
            assert!(Reader::new().read(cut.as_bytes()).is_err(), "{cut}");
        }
    }
    refuses(&format!("{edges}1"), "cut short");
    refuses("a,b,weight\n1,2,0.5\n1,3,0.5\n1,4", "cut short");
    refuses("id|parent\n1|\n2|1\n(3 rows)\n", "2 of the table's 3 rows");
    refuses("[-1  0  0 ...  2  2  1]", "not printed");
    refuses("[1] NA 1 1\n[7] 2 2", "[7]");
}

#[test]
fn two_readings_are_named_with_the_setting_that_decides() {
    let sizes = |reader: Reader, text: &str| reader.read(text.as_bytes()).unwrap().trees[0].size();
    let zero = "70 0\n31 70\n55 70\n";
    assert_eq!(
        refuses(zero, "as edges (4 nodes, with 0 as the root) and as parents (3 nodes"),
        Some(Cure::Format)
    );
    assert_eq!(
        [Format::Edges, Format::Parents].map(|format| sizes(Reader::new().with_format(format), zero)),
        [4, 3]
    );
    assert_eq!(sizes(Reader::new().with_root("0"), "id,parent\n1,0\n2,0\n3,1\n"), 4);

    let numbered = "1,0,4\n2,0,1\n3,1,2\n4,2,3\n5,4,5\n6,4,6\n7,1,7\n8,1,8\n".replace("3,1,2", "3,4,2");
    assert_eq!(
        refuses(&numbered, "(child 1, parent 2: 9 nodes) and as edges (child 3, parent 2"),
        Some(Cure::Columns)
    );
    assert_eq!(
        degrees(&Reader::new().with_columns("3", "2"), &numbered).unwrap(),
        [[2, 3, 1, 0, 0, 0, 2, 0, 0]]
    );

    let worded = "source,target\nsource,a\nsource,b\n";
    assert_eq!(refuses(worded, "a header or an edge"), Some(Cure::Columns));
    assert_eq!(sizes(Reader::new().with_columns("Target", "source"), worded), 3);
    assert_eq!(sizes(Reader::new().with_format(Format::Edges), worded), 4);
    assert_eq!(refuses("0 1 2\n1 3 4\n", "as adjlist (5 nodes)"), Some(Cure::Format));
    refuses("4 3\n3 0\n2 0\n1 2\n", "the counts n and m or an edge");
    assert_eq!(sizes(Reader::new().with_format(Format::Edges), "Not Found"), 2);

    for (columns, cause) in
        [(["a", "b"], "no header has both"), (["1", "4"], "no column 4"), (["2", "2"], "must differ")]
    {
        let error = degrees(&Reader::new().with_columns(columns[0], columns[1]), worded).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_notice_names_what_was_passed_over() {
    let text = "My parts\nid,mass,parent\na,1,\nb,2,a\n#c,3,a\nd,4,a\n";
    assert_eq!(
        Reader::new().read(text.as_bytes()).unwrap().to_string(),
        "read a tree of 3 nodes as parents, with children in column `id` and parents in column `parent`; the root is \
         `a`; passed over line 1 (`My parts`), the comment on line 5 (`c,3,a`), column `mass`"
    );
}
