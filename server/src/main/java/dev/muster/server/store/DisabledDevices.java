package dev.muster.server.store;

import dev.muster.core.ServiceStatus;
import java.util.Map;

/** The devices that are disabled, and the sign-ins that they hold. */
public record DisabledDevices(
    Map<Device, ServiceStatus> devices, Map<String, ServiceStatus> sessions) {
  public ServiceStatus of(Device device) {
    return devices.getOrDefault(device, ServiceStatus.ENABLED);
  }

  public ServiceStatus ofSession(String session) {
    return sessions.getOrDefault(session, ServiceStatus.ENABLED);
  }
}
