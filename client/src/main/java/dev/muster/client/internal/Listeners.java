package dev.muster.client.internal;

import dev.muster.client.ClientListener;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the application on a thread of its own, so that it can neither block nor break us. */
final class Listeners implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);

  private final List<ClientListener> listeners;
  private final ExecutorService thread = Daemons.single("muster-listeners");

  Listeners(List<ClientListener> listeners) {
    this.listeners = listeners;
  }

  void tellChanges(View before, View after) {
    if (!Objects.equals(before.visit(), after.visit())) {
      tell(listener -> listener.onVisitChanged(Optional.ofNullable(after.visit())));
    }
    if (!before.profiles().equals(after.profiles())) {
      tell(listener -> listener.onProfilesChanged(after.profiles()));
    }
    if (!before.activeProfile().equals(after.activeProfile())) {
      tell(listener -> listener.onActiveProfileChanged(after.activeProfile()));
    }
    if (!before.groups().equals(after.groups())) {
      tell(listener -> listener.onGroupsChanged(after.groups()));
    }
    if (!before.affiliations().equals(after.affiliations())
        || !Objects.equals(before.selected(), after.selected())) {
      tell(
          listener ->
              listener.onAffiliationsChanged(
                  after.affiliations(), Optional.ofNullable(after.selected())));
    }
    if (before.state() != after.state()) {
      tell(listener -> listener.onStateChanged(after.state()));
    }
  }

  void tell(Consumer<ClientListener> event) {
    listeners.forEach(listener -> run(() -> event.accept(listener)));
  }

  void run(Runnable event) {
    thread.execute(
        () -> {
          try {
            event.run();
          } catch (RuntimeException e) {
            LOG.warn("A listener failed", e);
          }
        });
  }

  @Override
  public void close() {
    thread.shutdown();
  }
}
