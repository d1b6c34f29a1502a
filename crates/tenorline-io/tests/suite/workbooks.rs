//! Workbooks from real writers, and ones built here record by record. All numbers are invented.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook};
use tenorline_io::curves::YieldHistory;
use tenorline_io::{Reader, Result};
use zip::write::SimpleFileOptions;

use crate::rates_with;

/// Saved by LibreOffice 7.4 with 1904 dates, a merged title, a comment, a chart and a hidden sheet.
const LIBREOFFICE_XLS: &[u8] = include_bytes!("../files/libreoffice.xls");
const LIBREOFFICE_ODS: &[u8] = include_bytes!("../files/libreoffice.ods");
/// Written by xlwt from the last row to the first, with strings that span several records.
const XLWT_XLS: &[u8] = include_bytes!("../files/xlwt.xls");

fn history(content: impl Into<Vec<u8>>) -> Result<YieldHistory> {
    rates_with(Reader::new(), content).map(|read| read.value.history)
}

#[track_caller]
fn assert_reads_as(workbook: impl Into<Vec<u8>>, csv: &str) {
    assert_eq!(history(workbook).unwrap(), history(csv).unwrap());
}

#[track_caller]
fn assert_refused(workbook: impl Into<Vec<u8>>, cause: &str) {
    let message = history(workbook).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

pub(crate) fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Sets the unpacked size that the directory states for the last entry.
fn with_stated_size(mut zip: Vec<u8>, size: u32) -> Vec<u8> {
    let header = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    zip[header + 24..header + 28].copy_from_slice(&size.to_le_bytes());
    zip
}

pub(crate) fn link(kind: &str, target: &str) -> String {
    let link = format!(r#"<Relationship Id="r" Type="/relationships/{kind}" Target="{target}"/>"#);
    format!("<Relationships>{link}</Relationships>")
}

/// An xlsx file with the columns date and 1Y, whose January row ends in `cells`.
fn xlsx(cells: &str, styles: &str) -> Vec<u8> {
    let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let [date, maturity, day, later] = ["date", "1Y", "2024-01-31", "2024-12-31"].map(text);
    let last = format!("<row>{later}<c><v>2</v></c></row>");
    let rows = format!("<row>{date}{maturity}</row><row>{day}{cells}</row>{last}");
    zip(&[
        ("_rels/.rels", &link("officeDocument", "xl/book.xml")),
        ("xl/book.xml", r#"<workbook><sheet name="S" r:id="r"/></workbook>"#),
        ("xl/_rels/book.xml.rels", &link("worksheet", "sheet.xml")),
        ("xl/styles.xml", &format!("<styleSheet>{styles}</styleSheet>")),
        ("xl/sheet.xml", &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ])
}

/// `count` xlsx styles in one number format.
fn styles(code: &str, count: usize) -> String {
    let styles = r#"<xf numFmtId="170"/>"#.repeat(count);
    let format = format!(r#"<numFmt numFmtId="170" formatCode="{code}"/>"#);
    format!("<numFmts>{format}</numFmts><cellXfs>{styles}</cellXfs>")
}

/// An ods file with the columns date, 1Y and 2Y, whose January row ends in `cells`. Further `rows`
/// follow it.
fn ods(cells: &str, rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<document-content><automatic-styles>
        <percentage-style name="p"><number/></percentage-style>
        <number-style name="n"><text>-</text><map condition="value()!=0" apply-style-name="p"/>
        </number-style>
        <style name="parent" family="table-cell" data-style-name="n"/>
        <style name="rate" family="table-cell" parent-style-name="parent"/>
        <style name="circle" family="table-cell" parent-style-name="circle"/>
        </automatic-styles><body><spreadsheet><table name="S">
        <table-column number-columns-repeated="2"/><table-column default-cell-style-name="rate"/>
        <table-header-rows><table-row>
        <table-cell><p>date</p></table-cell><table-cell><p>1<s c="2"/>Y</p></table-cell>
        <table-cell><annotation><p>5Y</p></annotation><p><span>2</span>&#89;</p></table-cell>
        </table-row></table-header-rows><table-row>
        <table-cell><p>2024-12-31</p></table-cell><table-cell value-type="float" value="2"/>
        </table-row><table-row>
        <table-cell value-type="date" date-value="2024-01-31T12:00:00"/>{cells}
        </table-row>{rows}</table></spreadsheet></body></document-content>"#
    );
    zip(&[("content.xml", &content)])
}

pub(crate) fn compound_file(name: &str, stream: &[u8]) -> Vec<u8> {
    let bytes = Cursor::new(Vec::new());
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, bytes).unwrap();
    file.create_stream(name).unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

pub(crate) fn record(kind: u16, body: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(body.len() as u16).to_le_bytes(), body].concat()
}

/// An Excel 95 file with the columns date and 1Y, whose January row ends in the records `cells`.
/// Its style 1 is the built-in percentage.
fn xls(globals: &[u8], cells: &[u8]) -> Vec<u8> {
    let (begin, end) = (record(0x0809, &[0, 5, 0, 0]), record(0x000a, &[]));
    let label = |row, column, text: &str| {
        record(0x0204, &[&[row, 0, column, 0, 0, 0, text.len() as u8, 0], text.as_bytes()].concat())
    };
    let tab =
        |start: usize| record(0x0085, &[&(start as u32).to_le_bytes()[..], b"\0\0\x01S"].concat());
    let styles = [record(0x00e0, &[0, 0, 0, 0]), record(0x00e0, &[0, 0, 10, 0])].concat();
    let head = |start| [&begin[..], &styles, globals, &tab(start), &end].concat();
    let labels = [label(0, 0, "date"), label(0, 1, "1Y"), label(1, 0, "2024-01-31")].concat();
    let last = [label(2, 0, "2024-12-31"), label(2, 1, "2")].concat();
    compound_file("Book", &[&head(head(0).len())[..], &begin, &labels, cells, &last, &end].concat())
}

/// The record of a number in the cell B2.
fn xls_number(style: u8, number: f64) -> Vec<u8> {
    record(0x0203, &[&[1, 0, 1, 0, style, 0][..], &number.to_le_bytes()].concat())
}

#[test]
fn libreoffices_xls_and_ods_give_what_it_shows() {
    let shown = "date,3M,2Y,10Y\n2024-01-31,3.5,3.5,4.125\n2024-02-29,-0.25,,4\n\
                 2024-03-28,3.6,3.14159,4.5\n";
    for workbook in [LIBREOFFICE_XLS, LIBREOFFICE_ODS] {
        assert_reads_as(workbook, shown);
        let hidden = rates_with(Reader::new().sheet("Old"), workbook).unwrap();
        assert_eq!(hidden.value.history.rates()[2], [Some(0.03), Some(0.03)]);
    }
}

#[test]
fn an_xls_file_may_store_its_rows_in_any_order() {
    assert_reads_as(XLWT_XLS, "date,3M,2Y\n2024-01-31,3.5,-0.25\n2024-02-29,3.75,4\n");
}

#[test]
fn excel_95_is_read_with_its_percent_format() {
    assert_reads_as(xls(&[], &xls_number(1, 0.035)), "date,1Y\n2024-01-31,3.5\n2024-12-31,2\n");
}

#[test]
fn a_space_as_wide_as_a_percent_sign_does_not_scale() {
    let history = history(include_bytes!("../files/padded-format.xlsx")).unwrap();
    assert_eq!(history.rates()[0], [Some(0.0035), Some(0.0085)]);
}

#[test]
fn each_number_takes_its_own_section_of_the_format() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["date", "1Y", "2Y"]).unwrap().write(1, 0, "2024-01-31").unwrap();
    let format = Format::new().set_num_format("[<1]0.0%;0.0");
    sheet.write_row_with_format(1, 1, [0.035, 4.5], &format).unwrap();
    assert_reads_as(workbook.save_to_buffer().unwrap(), "date,1Y,2Y\n2024-01-31,3.5,4.5\n");
}

#[test]
fn a_formula_without_a_result_is_neither_missing_nor_zero() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["date", "1Y", "2Y"]).unwrap().write(1, 0, "2024-01-31").unwrap();
    sheet.write(1, 1, 3.5).unwrap().write_formula(1, 2, "=B2+1").unwrap();
    assert_refused(workbook.save_to_buffer().unwrap(), "#FORMULA");
    assert_refused(xlsx("<c><f>1+2</f><v/></c>", ""), "#FORMULA");
    assert_refused(ods(r#"<table-cell formula="of:=1+2"/>"#, ""), "#FORMULA");
    assert_reads_as(xlsx("<c><f>1+2</f><v>3</v></c>", ""), "date,1Y\n2024-01-31,3\n2024-12-31,2\n");
}

#[test]
fn an_ods_cell_takes_its_columns_style_unless_it_has_one() {
    let pair = r#"<table-cell number-columns-repeated="2" value-type="float" value="0.5"/>"#;
    assert_reads_as(ods(pair, ""), "date,1Y,2Y\n2024-01-31,0.5,50\n2024-12-31,2,\n");
    let styled = pair.replace("/>", r#" style-name="circle"/>"#);
    assert_reads_as(ods(&styled, ""), "date,1Y,2Y\n2024-01-31,0.5,0.5\n2024-12-31,2,\n");
}

#[test]
fn empty_repeats_and_covered_cells_only_move_the_place() {
    let rows = r#"<table-row number-rows-repeated="4000000000">
        <table-cell number-columns-repeated="18446744073709551615"/></table-row>
        <table-row><table-cell><p>2024-02-29</p></table-cell><covered-table-cell/>
        <table-cell value-type="percentage" value="0.04"/></table-row>"#;
    let cell = r#"<table-cell value-type="float" value="3"/>"#;
    assert_reads_as(ods(cell, rows), "date,1Y,2Y\n2024-01-31,3,\n2024-02-29,,4\n2024-12-31,2,\n");
}

#[test]
fn an_error_or_an_infinity_is_no_number() {
    let error = r#"<table-cell office:value-type="float" office:value="0"
        calcext:value-type="error"><p>#DIV/0!</p></table-cell>"#;
    assert_refused(ods(error, ""), "#DIV/0!");
    assert_refused(xls(&[], &record(0x0205, &[1, 0, 1, 0, 0, 0, 7, 1])), "#DIV/0!");
    assert_refused(xls(&[], &xls_number(0, f64::INFINITY)), "#NUM!");
    assert_refused(xlsx("<c><v>1e999</v></c>", ""), "#NUM!");
}

#[test]
fn what_is_no_readable_workbook_is_named_with_its_remedy() {
    let manifest = "<manifest><file-entry><encryption-data/></file-entry></manifest>";
    assert_refused(zip(&[("META-INF/manifest.xml", manifest)]), "password");
    assert_refused(compound_file("EncryptedPackage", b"?"), "password");
    assert_refused(xls(&record(0x002f, &[0; 6]), &[]), "password");
    assert_refused(zip(&[("_rels/.rels", &link("officeDocument", "xl/workbook.bin"))]), "xlsb");
    assert_refused(zip(&[("rates.csv", "date,1Y")]), "unpack it");
    assert_refused(compound_file("WordDocument", b"?"), "not a workbook");
    assert_refused(zip(&[("content.xml", "<body><text/></body>")]), "not a workbook");
}

#[test]
fn cells_out_of_order_or_given_twice_are_refused() {
    let cause = "out of order or given twice";
    assert_refused(xlsx(r#"<c r="B2"><v>1</v></c><c r="B2"><v>2</v></c>"#, ""), cause);
    assert_refused(xlsx(r#"<c r="C1"><v>1</v></c>"#, ""), cause);
    assert_refused(xls(&[], &[xls_number(0, 1.0), xls_number(0, 2.0)].concat()), cause);
}

#[test]
fn a_damaged_cell_is_not_guessed_at() {
    assert_refused(xlsx(r#"<c t="s"><v>x</v></c>"#, ""), "style or string \"x\"");
    assert_refused(xlsx(r#"<c s="7"><v>1</v></c>"#, ""), "a style that the workbook lacks");
    assert_refused(xlsx("<c><v>1&#48;</v></c>", ""), "markup");
    assert_refused(xlsx("", &styles(&"[".repeat(300), 1)), "brackets");
    assert_refused(xls(&[], &xls_number(7, 1.0)), "a style that the workbook lacks");
    assert_refused(xls(&[], &record(0x0203, &[1, 0, 1, 0, 0, 0, 1])), "too short");
    assert_refused(ods(r#"<table-cell value-type="float" value="1,5"/>"#, ""), "\"1,5\"");
    assert_refused(ods(r#"<table-cell number-columns-repeated="-1"/>"#, ""), "repeats");
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    for whole in [LIBREOFFICE_ODS, &xlsx("<c><v>1</v></c>", ""), XLWT_XLS] {
        for length in (8..whole.len() - 512).step_by(211) {
            assert_refused(&whole[..length], "damaged");
        }
    }
    assert_refused(zip(&[("content.xml", "<spreadsheet><table><table-row>")]), "cut off");
}

#[test]
fn a_circle_of_sectors_is_refused() {
    let mut file = LIBREOFFICE_XLS.to_vec();
    let number = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap());
    let (directory, table) = (number(48), number(76));
    let entry = 512 * (table as usize + 1) + 4 * directory as usize;
    file[entry..entry + 4].copy_from_slice(&directory.to_le_bytes());
    assert_refused(file, "damaged");
}

#[test]
fn a_part_is_not_trusted_for_its_size() {
    for workbook in [ods("", ""), xlsx("<c><v>1</v></c>", "")] {
        assert_refused(with_stated_size(workbook.clone(), 100), "damaged");
        assert_refused(with_stated_size(workbook, 600 << 20), "512 MiB");
    }
}

#[test]
fn a_small_file_cannot_ask_for_much_memory() {
    assert_refused(xlsx("", &styles(&"0".repeat(1 << 20), 5000)), "512 MiB");
    assert_refused(xlsx(&"<a>".repeat(100), ""), "levels of XML");
    assert_refused(xlsx(&format!("<c><v>{}</v></c>", "1".repeat(5 << 20)), ""), "one cell");
    assert_refused(ods(r#"<table-cell><p><s c="9999999999"/></p></table-cell>"#, ""), "one cell");
    let wide = r#"<table-cell number-columns-repeated="9999999999"><p>x</p></table-cell>"#;
    assert_refused(ods(wide, ""), "columns");
    assert_refused(ods("", &"</table><table>".repeat(20_000)), "20000 sheets");
}
