package dev.muster.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Kamailio on a loopback address of its own, with the files that {@code docs/ims.md} gives. */
public final class Kamailio implements AutoCloseable {
  public static final String HOST = "127.0.0.2";

  private final InetSocketAddress address;
  private final Path log;
  private final Process process;

  /** The folder has the certificates. Muster's TLS port is on 127.0.0.1. */
  public Kamailio(Path folder, int musterPort) throws IOException {
    String program = Outside.tool("kamailio");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getAllByName(HOST)[0])) {
      address = new InetSocketAddress(free.getInetAddress(), free.getLocalPort());
    }
    String page = Files.readString(Outside.project().resolve("docs/ims.md"));
    Files.writeString(folder.resolve("subscriber"), Web.find("(?s)```text\\n(.*?)```", page));
    String config =
        Web.find("(?s)```cfg\\n(.*?)```", page)
            .replace("192.0.2.2:5061", HOST + ":" + address.getPort())
            .replace("192.0.2.2", HOST)
            .replace("192.0.2.1:5061", "127.0.0.1:" + musterPort)
            .replace("/etc/kamailio", folder.toString());
    if (config.contains("192.0.2.")) {
      throw new AssertionError("docs/ims.md has an address that is not made loopback");
    }
    Path file = Files.writeString(folder.resolve("kamailio.cfg"), config);
    log = folder.resolve("kamailio.log");
    process =
        new ProcessBuilder(program, "-DD", "-E", "-f", file.toString(), "-Y", folder.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  public InetSocketAddress address() {
    return address;
  }

  public String log() throws IOException {
    return Files.readString(log);
  }

  @Override
  public void close() throws InterruptedException {
    List<ProcessHandle> workers = process.descendants().toList();
    process.destroy();
    process.waitFor(5, TimeUnit.SECONDS);
    process.destroyForcibly();
    workers.forEach(ProcessHandle::destroyForcibly);
  }
}
