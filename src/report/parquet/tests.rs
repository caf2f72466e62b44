//! Tests the Parquet writer against the `parquet` crate's reader.

use std::io::{Read, Seek};

use arrow::array::{Array, AsArray};
use arrow::datatypes::{Int64Type, TimestampMicrosecondType};
use fastrand::Rng;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::report::rows::{Cell, OutputTable};
use crate::report::schema::{ColumnType, TableSchema};

#[rustfmt::skip]
const SCHEMA: TableSchema = TableSchema { name: "test", columns: &[
    ("domain", ColumnType::Text), ("text", ColumnType::Text), ("message", ColumnType::Text), ("category", ColumnType::Category),
    ("list", ColumnType::TextList), ("integer", ColumnType::Integer), ("time", ColumnType::Timestamp),
] };

#[derive(Debug, PartialEq)]
enum TestValue {
    Null,
    Number(i64),
    Text(String),
    List(Vec<String>),
}

/// A column with its own share of nulls, width of numbers and variety of texts.
fn random_column(rng: &mut Rng, kind: ColumnType, rows: usize) -> Vec<TestValue> {
    let nulls = [0.0, 0.0, 0.3, 0.999, 1.0][rng.usize(..5)];
    let shift = [0, 1, rng.u32(..64), rng.u32(..64), 63][rng.usize(..5)];
    let longest = [0, 1, 3, 12][rng.usize(..4)];
    let stem = ["", "xn--", "a stem of more than 16 bytes"][rng.usize(..3)];
    let ending = ["", "", ".example"][rng.usize(..3)];
    let text = |rng: &mut Rng| {
        let letters = (0..rng.usize(..=longest)).map(|_| ['a', 'ك', 'ل', '𝄞'][rng.usize(..4)]);
        stem.chars().chain(letters).chain(ending.chars()).collect::<String>()
    };
    let value = |_| match kind {
        _ if rng.f64() < nulls => TestValue::Null,
        ColumnType::Integer | ColumnType::Timestamp => TestValue::Number(rng.i64(..) >> shift),
        ColumnType::Boolean => TestValue::Number(rng.bool().into()),
        ColumnType::Text | ColumnType::Category => TestValue::Text(text(rng)),
        ColumnType::TextList => TestValue::List((0..rng.usize(..4)).map(|_| text(rng)).collect()),
    };
    (0..rows).map(value).collect()
}

fn written(columns: &[Vec<TestValue>], threads: usize) -> Vec<u8> {
    let mut table = OutputTable::new(&SCHEMA);
    // An audit's piece can turn out to have no rows.
    table.extend(9000, |_, _| {});
    table.extend(columns[0].len(), |range, rows| {
        for number in range {
            columns.iter().fold(rows.row(), |row, column| match &column[number] {
                TestValue::Null => row.add(Cell::Null),
                TestValue::Number(number) => row.add(*number),
                TestValue::Text(text) => row.add(Cell::Text(text)),
                TestValue::List(items) => row.add(Cell::List(&mut items.iter().map(String::as_str))),
            });
        }
    });
    let mut file = tempfile::tempfile().unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| super::write(&table, &file)).unwrap();
    let mut bytes = Vec::new();
    file.rewind().unwrap();
    file.read_to_end(&mut bytes).unwrap();
    bytes
}

fn read(file: Vec<u8>) -> Vec<Vec<TestValue>> {
    let mut columns: Vec<Vec<TestValue>> = SCHEMA.columns.iter().map(|_| Vec::new()).collect();
    for batch in ParquetRecordBatchReaderBuilder::try_new(bytes::Bytes::from(file)).unwrap().build().unwrap()
    {
        let batch = batch.unwrap();
        assert_eq!(batch.schema().fields(), SCHEMA.arrow().fields());
        for ((values, array), (_, kind)) in columns.iter_mut().zip(batch.columns()).zip(SCHEMA.columns) {
            values.extend((0..array.len()).map(|row| match kind {
                _ if array.is_null(row) => TestValue::Null,
                ColumnType::Boolean => TestValue::Number(array.as_boolean().value(row).into()),
                ColumnType::Integer => TestValue::Number(array.as_primitive::<Int64Type>().value(row)),
                ColumnType::Timestamp => {
                    TestValue::Number(array.as_primitive::<TimestampMicrosecondType>().value(row))
                }
                ColumnType::Text | ColumnType::Category => {
                    TestValue::Text(array.as_string::<i32>().value(row).to_owned())
                }
                ColumnType::TextList => {
                    let items = array.as_list::<i32>().value(row);
                    TestValue::List(
                        items.as_string::<i32>().iter().map(|item| item.unwrap().to_owned()).collect(),
                    )
                }
            }));
        }
    }
    columns
}

#[test]
fn the_parquet_crate_reads_what_was_written_and_threads_change_no_byte() {
    let mut rng = Rng::with_seed(14);
    let edges = [0, 1, 2, 9, 257];
    for rows in edges.repeat(5).into_iter().chain([2049, 5000, 20_000]) {
        let columns: Vec<_> =
            SCHEMA.columns.iter().map(|&(_, kind)| random_column(&mut rng, kind, rows)).collect();
        let file = written(&columns, 1);
        assert!(file == written(&columns, 3), "{rows} rows");
        assert!(read(file) == columns, "{rows} rows");
    }
}

#[test]
fn a_cell_of_the_wrong_kind_is_an_error() {
    let mut table = OutputTable::new(&SCHEMA);
    table.extend(1, |_, rows| _ = SCHEMA.columns.iter().fold(rows.row(), |row, _| row.add(1)));
    assert!(super::write(&table, tempfile::tempfile().unwrap()).is_err());
}
