"""Finds the Ramsey number R(3, 3) by trying scopes side by side on a local Dask cluster."""

from distributed import Client, LocalCluster

from tombac import Instance, Model, Solver

PARTY = Model("""
    sig Guest { knows: set Guest }
    fact { knows = ~knows and no knows & iden }
    pred mixed {
        no disj a, b, c: Guest | let pairs = a -> b + b -> c + c -> a | pairs in knows or no pairs & knows
    }
""")


def party(model: Model, guests: int) -> Instance | None:
    """One in which no three guests all know each other, and no three are all strangers."""
    return next(Solver().run(model.with_(f"run mixed for exactly {guests} Guest"), "mixed"), None)


def sweep(sizes: range) -> dict[int, Instance | None]:
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        futures = {guests: client.submit(party, PARTY, guests) for guests in sizes}
        return {guests: future.result() for guests, future in futures.items()}


if __name__ == "__main__":
    for size, found in sweep(range(3, 8)).items():
        print(size, "impossible" if found is None else sorted(found.set("knows")))
