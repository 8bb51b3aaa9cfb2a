package dev.muster.client.internal;

import static dev.muster.client.DeviceState.OFF_NETWORK_UE;
import static dev.muster.client.DeviceState.OFF_NETWORK_USER;
import static dev.muster.client.DeviceState.ON_NETWORK_UE;
import static dev.muster.client.DeviceState.ON_NETWORK_USER;
import static dev.muster.client.DeviceState.ON_NETWORK_USER_NO_SERVER;

import dev.muster.client.DeviceState;
import java.util.function.Consumer;

/**
 * The five states of TS 22.179, and every move between them. Any thread may tell it what changed.
 * Switching off by hand counts as losing the network.
 *
 * <ul>
 *   <li>OFF_NETWORK_UE goes to ON_NETWORK_UE with the network, and to OFF_NETWORK_USER on sign-in.
 *   <li>ON_NETWORK_UE goes to OFF_NETWORK_UE without the network. On sign-in it goes to
 *       ON_NETWORK_USER, or without the server to ON_NETWORK_USER_NO_SERVER.
 *   <li>OFF_NETWORK_USER goes to ON_NETWORK_USER_NO_SERVER with the network, and to OFF_NETWORK_UE
 *       on sign-out.
 *   <li>ON_NETWORK_USER and ON_NETWORK_USER_NO_SERVER go to each other as the server goes and
 *       comes, to OFF_NETWORK_USER without the network, and to ON_NETWORK_UE on sign-out.
 * </ul>
 */
final class DeviceStates {
  private final Consumer<DeviceState> listener;
  private DeviceState state;
  private boolean network;
  private boolean switchedOff;
  private boolean user;
  private boolean server;

  DeviceStates(boolean network, Consumer<DeviceState> listener) {
    this.network = network;
    this.listener = listener;
    this.state = network ? ON_NETWORK_UE : OFF_NETWORK_UE;
  }

  synchronized DeviceState state() {
    return state;
  }

  /** Whether the client should look for its server. */
  synchronized boolean usesNetwork() {
    return network && !switchedOff;
  }

  /** Returns whether that is news. */
  synchronized boolean onNetwork(boolean up) {
    boolean news = network != up;
    network = up;
    move();
    return news;
  }

  synchronized void onSwitch(boolean off) {
    switchedOff = off;
    move();
  }

  /** The switch is a user's, and goes with them. */
  synchronized void onService(boolean signedIn, boolean served) {
    user = signedIn;
    server = served;
    switchedOff &= signedIn;
    move();
  }

  private void move() {
    server &= usesNetwork();
    for (DeviceState next = next(); next != state; next = next()) {
      state = next;
      listener.accept(next);
    }
  }

  private DeviceState next() {
    DeviceState served = server ? ON_NETWORK_USER : ON_NETWORK_USER_NO_SERVER;
    return switch (state) {
      case OFF_NETWORK_UE -> usesNetwork() ? ON_NETWORK_UE : user ? OFF_NETWORK_USER : state;
      case ON_NETWORK_UE -> !usesNetwork() ? OFF_NETWORK_UE : user ? served : state;
      case OFF_NETWORK_USER ->
          !user ? OFF_NETWORK_UE : usesNetwork() ? ON_NETWORK_USER_NO_SERVER : state;
      case ON_NETWORK_USER_NO_SERVER, ON_NETWORK_USER ->
          !usesNetwork() ? OFF_NETWORK_USER : user ? served : ON_NETWORK_UE;
    };
  }
}
