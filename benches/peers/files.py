"""Reading a table of rates with pandas."""

import pandas as pd
from harness import Json, serve, timed


def rates(request: Json) -> Json:
    # The dates stay text, which is pandas' fastest way.
    seconds, table = timed(lambda: pd.read_csv(request["path"], index_col=0))
    decimals = table.to_numpy() / 100
    return {"seconds": seconds, "dates": table.index.tolist(), "rates": decimals.ravel().tolist()}


if __name__ == "__main__":
    serve(rates)
