"""Routes for a load balancer and for Prometheus."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

from fastapi import APIRouter, Request, Response
from prometheus_client import CollectorRegistry, Gauge, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import choose_encoder
from prometheus_client.registry import Collector

from api.shared.inputs import OpenShop
from api.shared.problems import problem
from twin.base.problems import Fault
from twin.services.operations import monitoring
from twin.services.shared.computing.pool import Pool
from twin.services.shared.shop import Shop, StoreError
from twin.services.watch import alerts
from twin.verdict.result import Verdict

router = APIRouter(include_in_schema=False)


@router.api_route("/health", methods=["GET", "HEAD"])
async def health() -> dict[str, str]:
    return {"status": "ok"}


@router.api_route("/ready", methods=["GET", "HEAD"], response_model=None)
def ready(shop: OpenShop) -> Response | dict[str, str]:
    try:
        monitoring.require_ready(shop)
    except StoreError:
        return problem(503, [Fault("", "the database cannot be used")])
    return {"status": "ok"}


@router.api_route("/metrics", methods=["GET", "HEAD"])
def metrics(request: Request) -> Response:
    encode, media_type = choose_encoder(request.headers.get("accept", ""))
    return Response(encode(request.app.state.registry), headers={"Vary": "Accept"}, media_type=media_type)


def registry_of(shop: Shop, pool: Pool | None = None) -> CollectorRegistry:
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    registry.register(_ShopGauges(shop))
    if pool:
        waiting = Gauge("twin_waiting_requests", "Requests that wait for a process.", ["lane"], registry=registry)
        for lane, queue in pool.queues.items():
            waiting.labels(lane).set_function(partial(getattr, queue, "waiting"))
    return registry


class _ShopGauges(Collector):
    def __init__(self, shop: Shop) -> None:
        self._shop = shop

    def collect(self) -> Iterator[GaugeMetricFamily]:
        found = monitoring.counts(self._shop)
        setups = GaugeMetricFamily("twin_setups", "Saved setups in use.", labels=["verdict"])
        for verdict in (*get_args(Verdict), None):
            setups.add_metric([verdict or "none"], found.setups_by_verdict.get(verdict, 0))
        opened = GaugeMetricFamily("twin_open_alerts", "Alerts that are open.", labels=["kind"])
        for kind in get_args(alerts.Kind):
            opened.add_metric([kind], found.open_alerts_by_kind.get(kind, 0))
        yield from (setups, opened)
        yield GaugeMetricFamily("twin_due_setups", "Setups that wait to be re-evaluated.", found.due_setups)
        yield GaugeMetricFamily("twin_workers", "Processes that share the work.", found.workers)
