use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;

fn names(list: &str) -> Vec<String> {
    list.split_whitespace().map(String::from).collect()
}

fn parse(text: &str, columns: Columns<'_>) -> Result<Table, String> {
    Table::from_lines(&lines::of(text), columns).map_err(|(line, fault)| format!("{line}: {fault}"))
}

/// Runs all cases before it fails, and says which did.
fn check_refusals(columns: Columns<'_>, cases: &[(&str, &str)]) {
    let outcomes = cases.iter().map(|(text, start)| (text, start, parse(text, columns)));
    let wrong: Vec<_> = outcomes
        .filter(|(_, start, outcome)| !outcome.as_ref().is_err_and(|error| error.starts_with(*start)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn check_numbers(columns: Columns<'_>, texts: &[&str], numbers: &[f64]) {
    let outcomes = texts.iter().map(|text| (text, parse(text, columns)));
    let wrong: Vec<_> =
        outcomes.filter(|(_, outcome)| !outcome.as_ref().is_ok_and(|table| table.numbers == numbers)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const NUMBERS: [f64; 4] = [0.5, -2.0, 1500.0, 0.25];

/// Each has just the columns x and y, in that order.
const FORMS: [&str; 24] = [
    "x,y\n0.5,-2\n1500,0.25\n",
    "x\ty\n0.5\t-2\n1500\t0.25",
    "   x     y\n 5.0D-01  -2.\n 1.5d3\t\t.25  \n",
    "x\t\ty\n0.5\t-2\n1500\t\t0.25",
    "x;y\n0,5;-2\n1,5E+03;0,25\n",
    "x;y\n0.5;-2\n1500;0.25\n",
    "x y\n0,5 -2\n1500 0,25\n",
    "x,\ty\n0.5,\t-2\n1500,\t0.25\n",
    "\"x\", \"y\"\n\"0,5\", \"-2\"\n\"1500\",\"0,25\"\n",
    "sep=;\nx;y;\n0,5;-2;\n;;\n1500;0,25;\n",
    ",x,,y\n,0.5,,-2\n,1500,,0.25\n",
    "Scan of x and y\n\nx,y\n\n0.5,-2\n  \n1500,0.25\n\n",
    "Scan of y, x\nx,y\n0.5,-2\n1500,0.25\n",
    "Run 7,\nDate:,2024\nAuthor:,Ann\n,\nx,y\n0.5,-2\n1500,0.25\n",
    "2\nx y\n0.5 -2\n1500 0.25\n",
    "# y, x\nx,y\n# first, block\n0.5,-2 # low, but fine\n#7,7\n1500,0.25\n",
    "# made today\n# x y\n0.5 -2 # low\n1500 0.25\n",
    "# x y\n0.5,-2\n1500,0.25\n",
    "x,y\n[m],[1/s]\n0.5,-2\n1500,0.25\n",
    "```\n| x | y |\n|---|---|\n| 0.5 | \u{2212}2 |\n| 1500 | 0.25 |\n```\n",
    "0.5,-2\n1500,0.25\n",
    "0,5;-2\n1500;0,25\n",
    "! from the old code\n# Note: (draft)\n0.5 -2\n1500 0.25\n",
    "Points for the scan\n0.5,-2\n1500,0.25\n",
];

#[test]
fn every_form_gives_the_same_numbers() {
    check_numbers(Columns::Named(&names("x y")), &FORMS, &NUMBERS);
    check_numbers(Columns::All, &FORMS, &NUMBERS);
    for (place, form) in FORMS.iter().enumerate() {
        assert_eq!(parse(form, Columns::All).unwrap().names, names(if place < 20 { "x y" } else { "x1 x2" }), "{form}");
    }
}

#[test]
fn named_columns_are_found_in_any_case_and_order_among_others() {
    let texts = [
        "Y,X\n-2,0.5\n0.25,1500\n",
        "# y x\n-2 0.5\n0.25 1500\n",
        "y (m)  x [s]\n-2 0.5\n0.25 1500\n",
        "# columns: y x\n-2 0.5\n0.25 1500\n",
        ",y (m),x [s]\n0,-2,0.5\n1,0.25,1500\n",
        "note,x,y\n\"a, \"\"b\"\"\n7,7,7\",0.5,-2\n5\" disc,1500,0.25\n",
        "x,y,note\n0.5,-2\n1500,0.25,\"open\n",
        "x;y;run date\n0,5;-2;1.2.2024\n1500;0,25;3.2.2024\n",
        "X,x,y\n9,0.5,-2\n9,1500,0.25\n",
    ];
    check_numbers(Columns::Named(&names("x y")), &texts, &NUMBERS);
    assert_eq!(parse(texts[5], Columns::Named(&names("x y"))).unwrap().lines, [2, 4]);
    check_numbers(Columns::Named(&names("T t")), &["t,T\n-2,0.5\n0.25,1500\n"], &NUMBERS);
}

#[test]
fn columns_without_any_number_are_left_out_of_all() {
    let table = parse("name,x,note,y\nlow,0.5,,-2\nrun 2,1500,,0.25\n", Columns::All).unwrap();
    assert_eq!((table.names, table.numbers, table.remarks), (names("x y"), NUMBERS.into(), names("name note")));
    check_refusals(Columns::All, &[("x,y\n1,n/a\n2,3\n", "2: `n/a`"), ("x,y\n1,5 K\n2,6 K\n", "2: `5 K`")]);
}

#[test]
fn one_column_needs_no_separator() {
    let texts = ["x\n0.5\n2\n", "x\n0,5\n2\n", "0.5\n2\n", "The x of the scan\nx\n0.5\n2", "x,\n0.5,\n2,\n"];
    check_numbers(Columns::Named(&names("x")), &texts, &[0.5, 2.0]);
    check_numbers(Columns::All, &texts, &[0.5, 2.0]);
    check_refusals(
        Columns::Named(&names("x")),
        &[
            ("0,5\n1,5\n", "1: there is no header"),
            ("t\n1\n", "1: no column is called `x`"),
            ("x\nn/a\n1\n", "2: `n/a`"),
            ("1\nabc\n2\n", ""),
        ],
    );
}

#[test]
fn what_could_be_misread_is_refused_with_its_line() {
    let always = [
        ("x,y\n1,2\n3\n", "3: expected 2 cells and found 1"),
        ("x,y\n0,5,1,5\n", "2: expected 2 cells and found 4"),
        ("x,y\n1,2x\n3,4\n", "2: `2x` in column `y`"),
        ("x,y\n1,\n3,4\n", "2: column `y` is empty"),
        ("x,y\n1,2\n#N/A,4\n", "3: `#N/A`"),
        ("x,y\n#DIV/0!,4\n1,2\n", "2: `#DIV/0!`"),
        ("x,y\n1,2\nnan,4\n", "3: `x` is nan"),
        ("x,y\n\"1,234\",2\n", "2: `1,234` could have"),
        ("x;y\n1.234;2\n", "2: `1.234` could have"),
        ("x;y\n1.234;2\n0,5;1\n", "3: `0,5` has a comma"),
        ("x;y\n1;2\n1.234,5;1\n", "3: `1.234,5`"),
        ("x,y,x\n1,2,3\n", "1: more than one column"),
        ("1,2x\n3,4\n", "1: `1,2x` looks like a row"),
        ("1,2\nx,y\n3,4\n", "2: `x`"),
        ("x,y\n", "1: no row of numbers"),
        ("x,y,z\n1,2\n3,4,5\n", "2: expected 3 cells"),
    ];
    check_refusals(Columns::All, &always);
    check_refusals(
        Columns::All,
        &[("T,B\nK,mT\n1,2\n", "1: this line or line 2"), (",x\n5,1\n", "1: column 1 has numbers")],
    );
    let wanted = names("x y");
    check_refusals(Columns::Named(&wanted), &always);
    check_refusals(
        Columns::Named(&wanted),
        &[
            ("a,b\n1,2\n", "1: no column is called `x`"),
            ("# y z\n1 2\n", "1: no column is called `x`"),
            ("y x\n1,2\n", "2: expected 2 cells"),
            ("# first y in m, then x in s\n1 2\n", "1: `# first y"),
            ("x,y\n9007199254740992,1\n9007199254740993,1\n", "3: `9007199254740993` in column `x` is too long"),
            ("1,2,3\n", "1: there is no header"),
            ("x,y\nm,s\n1,2\n", "2: `m`"),
            ("id,x,y\na,1,2\n#2,3,4\n", "3: `#2,3,4` could be"),
            ("id,x,y\n#1,1,2\nb,3,4\n", "2: `#1,1,2` could be"),
            ("id,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "4: the row `Total`"),
        ],
    );
}

#[test]
fn results_take_values_by_name_or_from_the_other_columns() {
    let (inputs, outputs) = (names("x"), names("a b"));
    let columns = Columns::Results { inputs: &inputs, outputs: &outputs };
    let texts = ["b,x,a,c\n3,1,2,9\n", "u,X,v\n2,1,3\n", "x,b,u\n1,3,2\n", ",x,u,note,v\n0,1,2,ok,3\n", "1 2 3\n"];
    check_numbers(columns, &texts, &[1.0, 2.0, 3.0]);
    check_refusals(
        columns,
        &[("x,u,v,w\n1,2,3,4\n", "1: 3 columns could hold"), ("x,u\n1,2\n", "1: 1 columns could hold")],
    );
    let uncounted = Columns::Results { inputs: &inputs, outputs: &[] };
    let table = parse("u,x,v\ninf,1,3\n", uncounted).unwrap();
    assert_eq!((&table.names, table.rows().next()), (&names("x u v"), Some(&[1.0, f64::INFINITY, 3.0][..])));
    check_refusals(uncounted, &[("x\n1\n", "1: no column is left")]);
}

#[test]
fn damaged_tables_give_whole_rows_or_an_error() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(9);
    let mut below = |bound: usize| random.next_u64() as usize % bound;
    let signs: Vec<char> = ",;\t |\"#\n.-e1x[]():µ\u{2212}\u{A0}".chars().collect();
    let (inputs, both) = (names("x"), names("x y"));
    for _ in 0..5000 {
        let mut letters: Vec<char> = FORMS[below(FORMS.len())].chars().collect();
        for _ in 0..=below(4) {
            let place = below(letters.len());
            letters.splice(place..place + below(2), (0..below(3)).map(|_| signs[below(signs.len())]));
        }
        let text = String::from_iter(letters);
        for columns in [Columns::All, Columns::Named(&both), Columns::Results { inputs: &inputs, outputs: &[] }] {
            if let Ok(table) = parse(&text, columns) {
                assert!(!table.lines.is_empty() && table.rows().len() == table.lines.len(), "{text:?}");
            }
        }
    }
}
