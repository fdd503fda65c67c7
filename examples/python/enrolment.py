"""What an enrolment system does with Aula: make a term, vote, solve, publish, and read the result.

It needs grpcio and grpcio-tools, which generate the client from proto/ as it starts:

    AULA_TOKEN=$(cat DATA/admin-token) python enrolment.py localhost:7070
"""

import argparse
import os
import sys
import uuid
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import grpc

sys.path.append(str(Path(__file__).resolve().parents[2] / "proto"))
intake_pb, intake_rpc = grpc.protos_and_services("aula/v1/intake.proto")
aggregator_pb, aggregator_rpc = grpc.protos_and_services("aula/v1/aggregator.proto")
matcher_pb, matcher_rpc = grpc.protos_and_services("aula/v1/matcher.proto")
publisher_pb, publisher_rpc = grpc.protos_and_services("aula/v1/publisher.proto")

SERVICES = ["intake", "aggregator", "matcher", "publisher"]

# Each student's first choice of a time for each course that they want.
WISHES = {
    "ana": {"ALGEBRA": "early", "BOTANY": "late"},
    "ben": {"ALGEBRA": "early", "CHINESE": "noon"},
    "eve": {"BOTANY": "late", "CHINESE": "noon"},
}


class Aula:
    """The four services. Behind `aula serve` or an ingress they share one address."""

    def __init__(self, addresses: dict[str, str], token: str) -> None:
        channel = {name: grpc.insecure_channel(addresses[name]) for name in SERVICES}
        self.intake = intake_rpc.IntakeServiceStub(channel["intake"])
        self.aggregator = aggregator_rpc.AggregatorServiceStub(channel["aggregator"])
        self.matcher = matcher_rpc.MatcherServiceStub(channel["matcher"])
        self.publisher = publisher_rpc.PublisherServiceStub(channel["publisher"])
        self.auth = [("authorization", f"Bearer {token}")]


def create_term(aula: Aula, term_id: str) -> str:
    """Creates a term with one room and three times, and returns its name."""
    times = [("early", "09:00", "10:20"), ("noon", "12:00", "13:20"), ("late", "15:00", "16:20")]
    settings = {"timezone": "Europe/Lisbon", "first_day": "2027-09-13", "last_day": "2027-12-17"}
    request = intake_pb.CreateTermRequest(
        term_id=term_id,
        term={"settings": settings},
        catalogue={
            "times": [
                {"time": time, "hours": {"days": "TR", "start": start, "end": end}}
                for time, start, end in times
            ],
            "rooms": [{"room": "Hall", "capacity": 40}],
            "sections": [{"course": course} for course in ["ALGEBRA", "BOTANY", "CHINESE"]],
        },
        open_window=True,
    )
    return str(aula.intake.CreateTerm(request, metadata=aula.auth).name)


def choices(wishes: dict[str, str]) -> list[dict[str, str]]:
    return [{"course": course, "time": time} for course, time in wishes.items()]


def import_ballots(aula: Aula, term: str) -> None:
    """Streams ballots in. Keep one cast_time for the whole import, and for any retry of it."""
    read_at = datetime.now(UTC)

    def batches() -> Iterator[Any]:
        ballots = [{"student": who, "choices": choices(wishes)} for who, wishes in WISHES.items()]
        yield intake_pb.ImportBallotsRequest(parent=term, cast_time=read_at, ballots=ballots)

    for response in aula.intake.ImportBallots(batches(), metadata=aula.auth):
        for result in response.results:
            if result.HasField("failure"):
                sys.exit(f"{result.student}: {result.failure.message}")


def vote(aula: Aula, term: str, student: str, wishes: dict[str, str]) -> int:
    """Casts one student's own ballot, and returns its position in the log."""
    ballot = {
        "name": f"{term}/ballots/{student}",
        "choices": choices(wishes),
        "cast_time": datetime.now(UTC),
    }
    request = intake_pb.SubmitBallotRequest(ballot=ballot)
    return int(aula.intake.SubmitBallot(request, metadata=aula.auth).position)


def solve(aula: Aula, term: str) -> str:
    """Waits for a solve, and returns the name of its draft."""
    request = matcher_pb.SolveTermRequest(name=term, request_id=str(uuid.uuid4()))
    operation = aula.matcher.SolveTerm(request, metadata=aula.auth)
    watch = matcher_pb.WatchOperationRequest(name=operation.name)
    *_, operation = aula.matcher.WatchOperation(watch, metadata=aula.auth)
    if operation.HasField("failure"):
        sys.exit(operation.failure.message)
    return str(operation.draft.name)


def read_timetable(aula: Aula, version: str) -> Any:
    """Anything that can be large comes in parts, which protobuf's own merge joins up."""
    whole = publisher_pb.ExportVersionResponse()
    request = publisher_pb.ExportVersionRequest(name=version)
    for part in aula.publisher.ExportVersion(request, metadata=aula.auth):
        whole.MergeFrom(part)
    return whole.timetable


def run(aula: Aula, term_id: str) -> None:
    term = create_term(aula, term_id)
    import_ballots(aula, term)
    position = vote(aula, term, "zoe", {"ALGEBRA": "early", "BOTANY": "late"})
    turnout = aggregator_pb.GetTallyRequest(name=f"{term}/tally", min_position=position)
    print(f"{aula.aggregator.GetTally(turnout, metadata=aula.auth).ballots} ballots")
    aula.intake.CloseWindow(intake_pb.CloseWindowRequest(name=term), metadata=aula.auth)

    publication = publisher_pb.PublishDraftRequest(name=solve(aula, term), base_version=0)
    version = aula.publisher.PublishDraft(publication, metadata=aula.auth)
    print(f"version {version.number}, with {version.figures.clash} clashes")
    for placed in read_timetable(aula, version.name).placements:
        print(f"{placed.section}: {placed.hours.days} {placed.hours.start} in {placed.room}")

    request = publisher_pb.GetScheduleRequest(name=f"{version.name}/schedules/zoe")
    schedule = aula.publisher.GetSchedule(request, metadata=aula.auth)
    print("zoe takes", " and ".join(sorted(placed.section for placed in schedule.placements)))


def main() -> None:
    parser = argparse.ArgumentParser(description="Runs a small term through Aula.")
    parser.add_argument("server", help="HOST:PORT")
    parser.add_argument("--term", default="python-example", help="the id of the term to create")
    for name in SERVICES:
        parser.add_argument(f"--{name}", metavar="HOST:PORT", help="if it runs apart")
    args = parser.parse_args()
    token = os.environ.get("AULA_TOKEN") or sys.exit("set AULA_TOKEN to a registrar's token")
    try:
        run(Aula({name: vars(args)[name] or args.server for name in SERVICES}, token), args.term)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
