"""A data source for Spark 4.0 or later.

    plimpton.spark.register(spark)
    spark.read.format("plimpton").option("to", 10**8).option("condition", "is_prime(z)").load()

Its options are `from`, `to`, `condition` and `partitions`. Every worker needs this package.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

__all__ = ["register"]


def register(spark: "SparkSession", *, push_filters: bool = False) -> None:
    """Add the format "plimpton" to a session.

    With `push_filters`, Spark 4.1 and later hand a query's comparisons to the search. Then call
    `load()` anew for each query and each branch of one: Spark 4.3 keeps the last filters that it
    pushed into a DataFrame, and applies them to its other uses, which silently lose rows.
    """
    # Imported here, since `import plimpton` must work without Spark.
    from . import _spark

    if push_filters and _spark.CAN_PUSH_FILTERS:
        spark.conf.set("spark.sql.python.filterPushdown.enabled", "true")
        spark.dataSource.register(_spark.FilteredSource)
    else:
        spark.dataSource.register(_spark.Source)
