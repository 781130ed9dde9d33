//! Tables as people and their programs lay them out, read through the library's account.

use tieout::{Account, Exhibit, ReadAs, Severity};

use crate::support::Desk;

pub(super) const EXHIBIT: &str = "
axes:
  year: {keys: 2022 .. 2023, title: Policy Year}
  part: [Indemnity, Medical]
  age: {keys: [12, 24], title: Age in Months}
lines:
  - {input: (1), label: Expense Ratio}
  - {input: (2), label: Loss Limit}
  - {input: '(3)[year]', label: Earned Premium, name: premium}
  - {input: '(4)[year]', label: Losses, name: losses}
  - {input: 'ratio[year][part]', label: Loss Ratio}
  - {input: 'weight[year][part]'}
  - {input: 'paid[year][age]', not_applicable: 'paid[2023][24] = 0'}
  - {input: 'payroll[year]', label: Payroll ($000)}
  - input: start
  - total = sum(premium)
";

pub(super) fn account(exhibit: &str, name: &str, contents: impl AsRef<[u8]>) -> Account {
    let exhibit = Exhibit::from_yaml("x.yaml", exhibit).unwrap_or_else(|error| panic!("{error}"));
    exhibit.account_for_inputs(Desk::new().write(name, contents).path(name)).unwrap()
}

/// The figures that were read, in the file's order.
pub(super) fn figures(account: &Account) -> String {
    let figures =
        account.cells.iter().filter_map(|cell| Some(format!("{}={}", cell.reference.as_ref()?, cell.value?)));
    figures.collect::<Vec<_>>().join(" ")
}

pub(super) fn messages(account: &Account) -> Vec<String> {
    let kind = |severity| if severity == Severity::Error { "error" } else { "warning" };
    account
        .diagnostics
        .iter()
        .map(|message| format!("{}: {}", kind(message.severity()), message.message()))
        .collect()
}

/// Each case is a table with `/` between its rows, its figures, and words of its one message or none.
#[track_caller]
fn assert_reads(exhibit: &str, cases: &[(&str, &str, &str)]) {
    let mut wrong = String::new();
    for (table, expected, words) in cases {
        let account = account(exhibit, "a.csv", table.replace(" / ", "\n") + "\n");
        let (figures, messages) = (figures(&account), messages(&account));
        let is_told = if words.is_empty() {
            messages.is_empty()
        } else {
            messages.len() == 1 && messages[0].contains(words)
        };
        let is_refused = messages.iter().any(|message| message.starts_with("error"));
        let has_refused_cell = account.cells.iter().any(|cell| cell.read_as == ReadAs::Refused);
        if !is_told
            || is_refused != (*expected == REFUSED)
            || !is_refused && (figures != *expected || has_refused_cell)
        {
            wrong += &format!("{table}\n  gave {figures}\n  {messages:?}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

const REFUSED: &str = "refused";
const PREMIUM: &str = "(3)[2022]=100 (3)[2023]=120";
const BOTH: &str = "(3)[2022]=100 (4)[2022]=60 (3)[2023]=120 (4)[2023]=50";
const RATIO: &str = "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2";
const RATIO_AND_WEIGHT: &str =
    "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2 weight[2022][Indemnity]=3 weight[2022][Medical]=4";
const PAID: &str = "paid[2022][12]=100 paid[2022][24]=150 paid[2023][12]=120";

#[test]
fn headers_of_several_rows() {
    assert_reads(
        EXHIBIT,
        &[
            ("Policy Year,Loss Ratio, / ,Indemnity,Medical / 2022,1,2", RATIO, ""),
            (
                ",Loss Ratio,,weight, / year,Indemnity,Medical,Indemnity,Medical / 2022,1,2,3,4",
                RATIO_AND_WEIGHT,
                "",
            ),
            (
                ",ratio,ratio,weight,weight / part,Indemnity,Medical,Indemnity,Medical / year,,,, / 2022,1,2,3,4",
                RATIO_AND_WEIGHT,
                "",
            ),
            ("line,2022, / ,Indemnity,Medical / ratio,1,2 / weight,3,4", RATIO_AND_WEIGHT, ""),
            (",2022, / line,Indemnity,Medical / ratio,1,2", RATIO, ""),
            ("year,ratio,,note / ,Indemnity,Medical,checked / ---,---,--- / 2022,1,2,restated", RATIO, ""),
            ("line,value / Notes / (1),5", "(1)=5", ""),
            ("line,2022,description,2023 / premium,100,restated,120", PREMIUM, ""),
            ("year,Indemnity,Medical / ,ratio,ratio / 2022,1,2", RATIO, ""),
            (
                ",Indemnity,,Medical, / year,ratio,weight,ratio,weight / 2022,1,3,2,4",
                "ratio[2022][Indemnity]=1 weight[2022][Indemnity]=3 ratio[2022][Medical]=2 weight[2022][Medical]=4",
                "",
            ),
            (
                "year,Loss Ratio,,premium / ,Indemnity,Medical, / 2022,1,2,100",
                "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2 (3)[2022]=100",
                "",
            ),
            ("Policy,Earned, / Year,Premium,Losses / 2022,100,60 / 2023,120,50", BOTH, ""),
            (",(3),(4) / year,Standard premium,Incurred / 2022,100,60 / 2023,120,50", BOTH, ""),
            ("(1),(2),(3) / year,premium,losses / 2022,100,60 / 2023,120,50", BOTH, ""),
            ("year,premium,losses / (1),(2),(3) / 2022,100,60 / 2023,120,50", BOTH, ""),
            ("year,Losses / ,(3) / 2022,100 / 2023,120", PREMIUM, "this is the label of (4)"),
            ("2023 / year,premium / 2022,100 / 2023,120", PREMIUM, ""),
            ("year,Incurred, / ,12,24 / 2022,100,150 / 2023,120,", PAID, "`Incurred` is no line"),
        ],
    );
}

#[test]
fn keys_down_and_across() {
    assert_reads(
        EXHIBIT,
        &[
            ("year,12,24 / 2022,100,150 / 2023,120,", PAID, ""),
            ("line,year,12,24 / paid,2022,100,150 / paid,2023,120,#N/A", PAID, ""),
            (",Age in Months, / year,12,24 / 2022,100,150 / 2023,120,-", PAID, ""),
            ("age,12,24 / year,, / 2022,100,150 / 2023,120,NaN", PAID, ""),
            ("ratio,Indemnity,Medical / 2022,1,2", RATIO, ""),
            (
                "Loss Ratio / year,Indemnity,Medical / 2022,1,2 / weight / year,Indemnity,Medical / 2022,3,4",
                RATIO_AND_WEIGHT,
                "",
            ),
            ("year,Indemnity,Medical / ratio / 2022,1,2 / weight / 2022,3,4", RATIO_AND_WEIGHT, ""),
            ("year,Indemnity / 2022,1", REFUSED, "could be for `ratio` or `weight`"),
            ("year,12,24 / 2022,100,150 / 2032,120,", REFUSED, "no key `2032`"),
            ("year,12,24 / 2022,100,150 / 2023,120,7", REFUSED, "no line takes a figure for 2023 and 24"),
        ],
    );
    let square =
        "axes: {origin: 1 .. 2, lag: 1 .. 2}\nlines:\n  - input: (1)\n  - input: paid[origin][lag]\n";
    assert_reads(
        square,
        &[
            ("origin,1,2 / 1,10,20", "paid[1][1]=10 paid[1][2]=20", ""),
            ("lag,1,2 / 1,10,20", "paid[1][1]=10 paid[2][1]=20", ""),
            ("line,lag,origin,value / paid,2,1,20", "paid[1][2]=20", ""),
        ],
    );
}

#[test]
fn tables_side_by_side() {
    assert_reads(
        EXHIBIT,
        &[
            ("line,value,,line,value / (1),,,(2),0.03", "(2)=0.03", ""),
            ("line,value,line,value / (1),5,(2),6", "(1)=5 (2)=6", ""),
            ("year,premium,,year,losses / 2022,100,,2022,60 / 2023,120,,2023,50", BOTH, ""),
            ("year,premium,,year,losses / 2022,100,,2023,50", "(3)[2022]=100 (4)[2023]=50", ""),
            (
                "line,value,,year,premium / (1),5,,2022,100 / ,,,2023,120",
                "(1)=5 (3)[2022]=100 (3)[2023]=120",
                "",
            ),
            (
                "year,premium,,, / 2022,100,,line,value / 2023,120,,(1),5",
                "(3)[2022]=100 (3)[2023]=120 (1)=5",
                "",
            ),
            (",,,line,value / year,premium,,(1),5 / 2022,100,,(2),6", "(1)=5 (3)[2022]=100 (2)=6", ""),
            (",2022,,,2023 / premium,100,,losses,50", "(3)[2022]=100 (4)[2023]=50", ""),
            (
                "ratio,,,weight / year,Medical,,year,Medical / 2022,2,,2022,4",
                "ratio[2022][Medical]=2 weight[2022][Medical]=4",
                "",
            ),
            (
                "line,value,,line,value / (1),5,,(2),6 / line,label,note,2022,2023 / premium,,,100,120",
                "(1)=5 (2)=6 (3)[2022]=100 (3)[2023]=120",
                "",
            ),
            ("line,value,,line,value,,year,losses / (1),5,,(2),6,,2022,60", "(1)=5 (2)=6 (4)[2022]=60", ""),
        ],
    );
}

#[test]
fn totals_are_checked_and_not_read() {
    assert_reads(
        EXHIBIT,
        &[
            ("year,premium / 2022,100 / 2023,120 / Total,220", PREMIUM, ""),
            ("year,premium / All years,220 / 2022,100 / 2023,120", PREMIUM, ""),
            (
                "year,premium / 2022,100 / 2023,120 / Total,221",
                PREMIUM,
                "this total is 221, but the sum of its 2 figures is 220",
            ),
            ("line,2022,2023,Grand Total / premium,100,120,220", PREMIUM, ""),
            ("line,2022,2023,Total / premium,100,120,2", PREMIUM, "this total is 2,"),
            ("line,key,value / premium,2022,100 / premium,2023,120 / premium,Total,220", PREMIUM, ""),
            ("year,premium,losses,Total / 2022,100,60,160 / 2023,120,50,170 / Total,220,110,330", BOTH, ""),
            ("year,12,24,Total / 2022,100,150,250 / 2023,120,,120 / Total,220,150,370", PAID, ""),
            ("line,value / (1),5 / (2),6 / Total,12", "(1)=5 (2)=6", "this total is 12"),
        ],
    );
}

#[test]
fn what_r_pandas_and_sas_write() {
    assert_reads(
        EXHIBIT,
        &[
            (",year,premium / 0,2022,100 / 1,2023,120", PREMIUM, ""),
            ("Unnamed: 0,year,premium / 7,2022.0,100 / 3,2023.0,120", PREMIUM, ""),
            (",line,value / 0,(1),5", "(1)=5", ""),
            ("Obs,Policy_Year,Earned_Premium / 1,2022,100 / 2,2023,120", PREMIUM, ""),
            ("Obs,year,_12,_24 / 1,2022,100,150 / 2,2023,120,.", PAID, ""),
            (r#""","Policy.Year","X12","X24" / "1",2022,100,150 / "2",2023,120,NA"#, PAID, ""),
            (r#""premium" / "2022" 100 / "2023" 120"#, PREMIUM, ""),
            ("\"premium\" / \"2022\"\t100 / \"2023\"\t120", PREMIUM, ""),
            (r#""year" "premium" / "1" 2022 100 / "2" 2023 120"#, PREMIUM, ""),
            ("year premium / 2022 100", "", "in no table"),
        ],
    );
}

#[test]
fn marks_signs_and_rows_gone_wrong_are_never_dropped() {
    assert_reads(
        EXHIBIT,
        &[
            ("Policy Year*,premium (a) / 2022¹,100 / 2023 (1),120 / * Restated in 2024", PREMIUM, ""),
            ("year,premium / 2022,100 / 2023*,120*", REFUSED, "footnote mark"),
            ("year,premium / 2022,100 / 2O23,12O", REFUSED, "no key `2O23`"),
            ("year,premium / 2022,100 / 2O23,tbd", "(3)[2022]=100", "`2O23` is not read"),
            ("year,premium / 2022,100 / 2023;120", "(3)[2022]=100", "`2023;120` is not read"),
            ("year,premium / 2022,100 / 2032,N/A", "(3)[2022]=100", "`2032` is no key"),
            ("year,premium / 2022,100 / ,2023", "(3)[2022]=100", "`2023` is not read"),
            ("year,premium / 2022,100 / 2023,120 / Source:,Annual Statement 2023", PREMIUM, ""),
            ("year,premium,note / 2022,100, 60.5 / 2023,120, 1", PREMIUM, "taken for words"),
            ("year,12,24 / 2022,100,150 / 1²,5,", REFUSED, "no key `1`"),
            ("premium,2022,100 / line,value / ratio / (1),5", "(3)[2022]=100 (1)=5", ""),
            ("(1),5 / Loss Limit,6*", REFUSED, "footnote mark"),
            ("(1),5 / Loss Limit,N/A", REFUSED, "not `N/A`"),
            ("(1),5 / Loss Limit,", "(1)=5", "its row has no figure"),
            ("line,,value / (1),-,0.05", REFUSED, "`-` stands in a cell of its own"),
            ("line,sign,value / (1),-,0.05", REFUSED, "`-` stands in a cell of its own"),
            ("line,value, / (1),8.76,%", REFUSED, "`%` stands in a cell of its own"),
            ("line,value, / (1),5,CR", REFUSED, "`CR` stands in a cell of its own"),
            ("line,value, / (1),5,was 6 in May", "(1)=5", "its column has no heading"),
            ("line,,value,,note / (1),$,5,checked,-", "(1)=5", ""),
            ("line,value / (1),\"(£1,234)\" / (2),-€5.50", "(1)=-1234 (2)=-5.50", ""),
        ],
    );
}

#[test]
fn a_stated_unit_is_quoted_unless_the_figures_are_in_it() {
    assert_reads(
        EXHIBIT,
        &[
            ("line,value,unit / (1),8.76,%", "(1)=8.76", "the unit in `%`"),
            ("line,value,unit / (1),8.76%,% / (2),5,USD", "(1)=0.0876 (2)=5", ""),
            ("line,value,note / (2),5,in millions", "(2)=5", "`in millions`"),
            ("line,value,note / (1),0.2,% of premium", "(1)=0.2", ""),
            ("line,value / Loss Limit ($M),5", "(2)=5", "`Loss Limit ($M)`"),
            ("line,Value (%) / (1),5", "(1)=5", "`Value (%)`"),
            ("line,value, / (2),5,k", "(2)=5", "`k`"),
            (
                "Earned premium ($000) / year,premium / 2022,100 / 2023,120",
                PREMIUM,
                "`Earned premium ($000)`",
            ),
            ("($000) / year,premium / 2022,100 / 2023,120", PREMIUM, "`($000)`"),
            ("year,premium / ,($000) / 2022,100 / 2023,120", PREMIUM, "`($000)`"),
            ("year,Earned Premium (000s) / 2022,100 / 2023,120", PREMIUM, "`Earned Premium (000s)`"),
            (
                "year,premium / 2022,100 / 2023,120 / Amounts in thousands.",
                PREMIUM,
                "`Amounts in thousands.`",
            ),
            ("year,premium ($) / 2022,100 / 2023,120 / Limited to $1 million", PREMIUM, ""),
            ("In thousands / year,Payroll ($000) / 2022,7", "payroll[2022]=7", ""),
        ],
    );
}

#[test]
fn the_exhibits_own_words_win_over_built_in_headings() {
    let exhibit = "
axes: {business: {title: Line, keys: [Auto, Home]}, source: [Agent, Direct], basis: [Filed, Proposed], ay: 2023 .. 2024}
lines:
  - input: premium[business]
  - input: amount[business]
  - input: units[business]
  - input: value[source]
  - input: rate[basis]
  - {input: 'm12[ay]', label: '12'}
  - {input: 'm24[ay]', label: '24'}
";
    assert_reads(
        exhibit,
        &[
            ("Line,premium / Auto,100", "premium[Auto]=100", ""),
            ("Line,Amount,Units,note / Auto,1,2,x", "amount[Auto]=1 units[Auto]=2", ""),
            ("source,value / Agent,3", "value[Agent]=3", ""),
            ("line,Filed,Proposed / rate,1,2", "rate[Filed]=1 rate[Proposed]=2", ""),
            ("line,Filed / rate,1", "rate[Filed]=1", ""),
            ("line,Auto,Home / premium,1,2", "premium[Auto]=1 premium[Home]=2", ""),
            ("line,Line,value / premium,Home,2", "premium[Home]=2", ""),
            (
                "line,label,key,value,source,note / value,,Agent,3,Study, / amount,,Auto,1,,",
                "value[Agent]=3 amount[Auto]=1",
                "",
            ),
            ("ay,12,24 / 2023,100,150", "m12[2023]=100 m24[2023]=150", ""),
            ("line,2023 / 12,100 / 24,150", "m12[2023]=100 m24[2023]=150", ""),
        ],
    );
}
