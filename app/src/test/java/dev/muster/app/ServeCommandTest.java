package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever stops the server from starting is one clear line. */
class ServeCommandTest {
  private final Cli muster = new Cli(Map.of());
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http-prot: 1 | did you mean 'http-port'",
        "http-port: eighty | http-port must be a number from 0 to 65535",
        "domain: [a, b] | domain must be one value",
        "domain: 'open | line 1",
        "http-port:\t-1 | http-port must be a number",
        "media-ports: 5000-5001 | at least 8 ports",
        "db: 'jdbc:postgresql://h:port/d' | db must be like",
        "just text | lines of 'key: value'",
        "{domain: a, domain: b} | Duplicate",
        "clients: [{id: lab}] | redirect-uris",
        "bind: 0.0.0.0 | not a loopback address",
        "tls-key: k.pem | both tls-cert and tls-key",
        "{tls-key: k.pem, tls-cert: c.pem} | c.pem: no such file",
        "{tls-key: muster.yaml, tls-cert: muster.yaml} | cannot use the TLS files",
        "db: 'jdbc:mysql:x' | db must begin with",
        "master-key-file: muster.yaml | 32 bytes in base64"
      })
  void aBrokenConfigurationFile(String yaml, String cause) throws IOException {
    Path file = Files.writeString(folder.resolve("muster.yaml"), yaml);
    Cli quiet = yaml.contains("http-p") ? muster : muster.with("MUSTER_HTTP_PORT", "0");
    refused(quiet.run("serve", "--config", file, "--data", folder, "--sip-port", 0), cause);
  }

  @Test
  void aTakenPort() throws IOException {
    try (ServerSocket tcp = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        DatagramSocket udp = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      refused(
          muster.run("serve", "--data", folder, "--http-port", tcp.getLocalPort(), "--sip-port", 0),
          "HTTP on 127.0.0.1 port " + tcp.getLocalPort());
      refused(
          muster.run("serve", "--data", folder, "--http-port", 0, "--sip-port", udp.getLocalPort()),
          "SIP on 127.0.0.1 port " + udp.getLocalPort());
    }
  }

  @Test
  void aLostMasterKeyIsNotReplaced() throws IOException {
    new MusterServer(Settings.of(folder, Settings.Network.loopback(), "pw"), Clock.systemUTC())
        .close();
    Files.delete(folder.resolve("master.key"));
    refused(
        muster.run("serve", "--data", folder, "--http-port", 0, "--sip-port", 0),
        "master.key is missing");
    assertThat(folder.resolve("master.key")).doesNotExist();
  }

  @Test
  void aFlagBeatsAVariableWhichBeatsTheFile() throws IOException {
    Path file = Files.writeString(folder.resolve("muster.yaml"), "sip-port: file");
    Cli withVariable =
        muster.with("MUSTER_CONFIG", file.toString()).with("MUSTER_SIP_PORT", "variable");
    withVariable.run("serve", "--sip-port", "flag").is(2, "--sip-port must be", "'flag'");
    refused(withVariable.run("serve"), "MUSTER_SIP_PORT must be");
  }

  private static void refused(Cli.Result result, String cause) {
    assertThat(result.is(1, cause).err()).startsWith("muster: ").hasLineCount(1);
  }
}
