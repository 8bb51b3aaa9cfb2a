package dev.muster.server.floor;

import dev.muster.protocol.floor.FloorMessage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Requests that wait, by rank and then by arrival. Each is told its position when that changes. */
final class FloorQueue {
  private static final int MAX_POSITION = 253;

  private final List<FloorRequest> requests = new ArrayList<>();
  private final FloorMessages messages;

  FloorQueue(FloorMessages messages) {
    this.messages = messages;
  }

  int size() {
    return requests.size();
  }

  Optional<FloorRequest> head() {
    return requests.stream().findFirst();
  }

  boolean has(Participant participant) {
    return indexOf(participant) >= 0;
  }

  void add(FloorRequest request) {
    int at = 0;
    while (at < requests.size() && requests.get(at).rank() >= request.rank()) {
      at++;
    }
    requests.add(at, request);
    tellFrom(at);
  }

  /** After ranks have changed. */
  void reorder() {
    List<FloorRequest> before = List.copyOf(requests);
    requests.sort(Comparator.comparingInt(FloorRequest::rank).reversed());
    if (!requests.equals(before)) {
      tellFrom(0);
    }
  }

  /** Whether it was there. */
  boolean remove(Participant participant) {
    int at = indexOf(participant);
    if (at >= 0) {
      requests.remove(at);
      tellFrom(at);
    }
    return at >= 0;
  }

  void tellPosition(Participant participant) {
    int at = indexOf(participant);
    participant.send(
        at < 0
            ? messages.queued(FloorMessage.NOT_QUEUED, 0)
            : messages.queued(Math.min(at + 1, MAX_POSITION), requests.get(at).priority()));
  }

  /** One that waits only for a pre-empted talker may know nothing of queues. */
  private void tellFrom(int position) {
    requests.stream()
        .skip(position)
        .map(FloorRequest::from)
        .filter(one -> one.rights.queueing())
        .forEach(this::tellPosition);
  }

  private int indexOf(Participant participant) {
    for (int i = 0; i < requests.size(); i++) {
      if (requests.get(i).from().equals(participant)) {
        return i;
      }
    }
    return -1;
  }
}
