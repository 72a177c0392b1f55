"""Checking the results against their Pandera schemas, before anything is published."""

import pandas as pd
import pyarrow as pa
from pandera.errors import SchemaError

from fleetram.schemas.errors import FleetramError
from fleetram.schemas.published import published_schemas
from fleetram.warehouse.integrity import published_rows
from fleetram.warehouse.store import Store

_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}


def validate_results(store: Store) -> None:
    for schema in published_schemas():
        for rows in published_rows(store, str(schema.name), list(schema.columns)):
            try:
                schema.validate(rows.to_pandas(types_mapper=_NULLABLE.get), inplace=True)
            except SchemaError as error:
                check = getattr(error.check, "error", error.check)
                subject = f"`{schema.name}`" + (
                    f", column `{error.column_name}`," if error.column_name else ""
                )
                raise FleetramError(
                    f"The view {subject} fails its check ({check}), so nothing was published. "
                    "This is a fault in fleetram. Try `fleetram rebuild`, and report it."
                ) from None
