"""Compares the Parquet files of a folder with its Arrow stream, as pyarrow and as Polars read them."""

import sys
from pathlib import Path

import polars
import pyarrow
import pyarrow.compute
import pyarrow.parquet
from polars.testing import assert_frame_equal

folder = Path(sys.argv[1])
whole = pyarrow.ipc.open_stream(folder / "expected.arrows").read_all()


def check_statistics(file):
    for group in range(file.num_row_groups):
        rows = file.read_row_group(group)
        for leaf in range(file.metadata.num_columns):
            chunk = file.metadata.row_group(group).column(leaf)
            assert chunk.has_offset_index
            name, found = chunk.path_in_schema, chunk.statistics
            if name not in rows.column_names or found is None:
                continue
            assert found.null_count == rows[name].null_count, name
            # Python has no value for a bound of these types.
            if found.has_min_max and not name.startswith(("half", "span", "moment")):
                values = rows[name].drop_null().to_pylist()
                assert found.min <= min(values) and max(values) <= found.max, name
                assert name.startswith("sentence") or (found.min, found.max) == (min(values), max(values)), name


paths = sorted(folder.glob("*.parquet"))
assert len(paths) > 1
for path in paths:
    print(path.name, flush=True)
    expected = whole.slice(0, 0) if path.stem == "empty" else whole
    table = pyarrow.parquet.read_table(path)
    table.validate(full=True)
    assert table.column_names == expected.column_names
    for name in expected.column_names:
        left, right = table[name], expected[name]
        if pyarrow.types.is_dictionary(right.type):
            assert left.type == right.type and left.to_pylist() == right.to_pylist(), name
        else:
            assert left.cast(right.type).equals(right), name
    check_statistics(pyarrow.parquet.ParquetFile(path))

    frame = polars.from_arrow(expected)
    assert_frame_equal(polars.read_parquet(path), frame, check_exact=True)
    for condition in [polars.col("rising") > 3000, polars.col("word_or_null") == "Zürich", polars.col("big") < 0]:
        assert polars.scan_parquet(path).filter(condition).collect().height == frame.filter(condition).height
