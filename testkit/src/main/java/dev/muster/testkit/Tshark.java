package dev.muster.testkit;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Has Wireshark's dissector read packets. */
public final class Tshark {
  private static final int PORT = 40_002;

  private Tshark() {}

  /** For each payload, the values of those fields. */
  public static List<List<String>> read(List<byte[]> payloads, String... fields)
      throws IOException, InterruptedException {
    return readAs("rtcp", payloads, fields);
  }

  public static List<List<String>> readAs(String protocol, List<byte[]> payloads, String... fields)
      throws IOException, InterruptedException {
    Path capture = Files.write(Files.createTempFile("floor", ".pcap"), pcap(payloads));
    try {
      List<String> command =
          new ArrayList<>(
              List.of(
                  Outside.tool("tshark"),
                  "-n",
                  "-r",
                  capture.toString(),
                  "-d",
                  "udp.port==" + PORT + "," + protocol,
                  "-T",
                  "fields",
                  "-e",
                  "frame.number"));
      Stream.of(fields).forEach(field -> command.addAll(List.of("-e", field)));
      return Programs.run(new ProcessBuilder(command))
          .output()
          .lines()
          .filter(line -> line.matches("\\d+\t.*"))
          .map(line -> Stream.of(line.split("\t", -1)).skip(1).toList())
          .toList();
    } finally {
      Files.delete(capture);
    }
  }

  /** Raw IPv4 frames between two loopback ports. Nothing is sent. */
  private static byte[] pcap(List<byte[]> payloads) {
    ByteBuffer out =
        ByteBuffer.allocate(24 + payloads.stream().mapToInt(payload -> 44 + payload.length).sum());
    out.putInt(0xa1b2c3d4).putInt(0x00020004).putLong(0).putInt(65_535).putInt(101);
    for (byte[] payload : payloads) {
      int length = 28 + payload.length;
      out.putLong(0).putInt(length).putInt(length);
      out.putInt(0x45000000 | length)
          .putInt(0)
          .putInt(0x40110000)
          .putInt(0x7f000001)
          .putInt(0x7f000001);
      out.putInt(40_000 << 16 | PORT).putInt((8 + payload.length) << 16).put(payload);
    }
    return out.array();
  }
}
