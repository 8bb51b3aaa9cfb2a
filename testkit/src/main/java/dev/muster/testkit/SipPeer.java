package dev.muster.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A SIP party made of a socket and strings, sharing no code with Muster's own stack. */
public final class SipPeer implements AutoCloseable {
  private static final int PATIENCE_MS = 15_000;

  private final String transport;
  private final @Nullable Socket stream;
  private final @Nullable DatagramSocket datagrams;
  private final InputStream in;
  private final List<SipText> unread = new ArrayList<>();
  private int sequence;

  private SipPeer(String transport, @Nullable Socket stream, @Nullable DatagramSocket datagrams)
      throws IOException {
    this.transport = transport;
    this.stream = stream;
    this.datagrams = datagrams;
    this.in =
        stream == null
            ? InputStream.nullInputStream()
            : new BufferedInputStream(stream.getInputStream());
  }

  /** The transport is UDP or TCP. */
  public static SipPeer open(String transport, int port) throws IOException {
    if (transport.equals("TCP")) {
      return over(transport, new Socket(InetAddress.getLoopbackAddress(), port));
    }
    DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    socket.connect(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(PATIENCE_MS);
    return new SipPeer(transport, null, socket);
  }

  public static SipPeer over(String transport, Socket connected) throws IOException {
    connected.setSoTimeout(PATIENCE_MS);
    connected.setTcpNoDelay(true);
    return new SipPeer(transport, connected, null);
  }

  /**
   * A request to {@code sip:mcptt@example.org}.
   *
   * @param headers further lines; one that is also a usual header takes its place
   * @param parts media types and contents, in turn
   */
  public String compose(String method, String headers, String... parts) {
    StringBuilder body = new StringBuilder();
    for (int i = 0; i < parts.length; i += 2) {
      body.append("--b\r\nContent-Type: %s\r\n\r\n%s\r\n".formatted(parts[i], parts[i + 1]));
    }
    String content = parts.length == 0 ? "" : body + "--b--\r\n";
    List<String> lines = new ArrayList<>(headers.lines().filter(line -> !line.isBlank()).toList());
    Stream.of(
            "Via: SIP/2.0/" + transport + " 127.0.0.1:9;rport;branch=z9hG4bK" + UUID.randomUUID(),
            "Max-Forwards: 70",
            "From: <sip:ue@example.org>;tag=1",
            "To: <sip:mcptt@example.org>",
            "Call-ID: " + UUID.randomUUID(),
            "CSeq: " + ++sequence + " " + method,
            "Contact: <sip:ue@127.0.0.1:9>",
            "Content-Type: multipart/mixed;boundary=b",
            "Content-Length: " + content.getBytes(UTF_8).length)
        .filter(usual -> !("\n" + headers).contains("\n" + usual.substring(0, usual.indexOf(' '))))
        .forEach(lines::add);
    return method
        + " sip:mcptt@example.org SIP/2.0\r\n"
        + String.join("\r\n", lines)
        + "\r\n\r\n"
        + content;
  }

  /** Sends a request, and returns its final response. */
  public SipText request(String method, String headers, String... parts) {
    return exchange(compose(method, headers, parts));
  }

  public SipText exchange(String request) {
    send(request);
    String cseq = new SipText(request, "").header("CSeq").split(",", 2)[0];
    return next(one -> one.isResponse() && one.status() >= 200 && one.header("CSeq").equals(cseq));
  }

  /** The header lines that put a request in the dialog that a response created. */
  public static String within(SipText response) {
    return "Call-ID: %s\nTo: %s\n".formatted(response.header("Call-ID"), response.header("To"));
  }

  /** The next request of that method, unanswered. */
  public SipText receive(String method) {
    return next(one -> one.head().startsWith(method + " "));
  }

  /** The next request of that method, answered with 200. */
  public SipText accept(String method) {
    SipText request = receive(method);
    answer(request, 200);
    return request;
  }

  public void answer(SipText request, int status) {
    answer(request, status, "", "");
  }

  public void answer(SipText request, int status, String headers, String body) {
    StringBuilder response = new StringBuilder("SIP/2.0 " + status + " X\r\n");
    for (String name : List.of("Via", "From", "To", "Call-ID", "CSeq")) {
      String value = request.header(name);
      String tag = name.equals("To") && !value.contains("tag=") ? ";tag=peer" : "";
      response.append(name).append(": ").append(value).append(tag).append("\r\n");
    }
    headers.lines().forEach(line -> response.append(line).append("\r\n"));
    send(response + "Content-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body);
  }

  /** The requests that the server sent before it answered an OPTIONS, which it does in turn. */
  public List<SipText> pending() {
    request("OPTIONS", "").is(200);
    List<SipText> requests = unread.stream().filter(one -> !one.isResponse()).toList();
    unread.removeAll(requests);
    return requests;
  }

  public void send(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      if (stream != null) {
        stream.getOutputStream().write(bytes);
      } else {
        requireNonNull(datagrams).send(new DatagramPacket(bytes, bytes.length));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public SipText next(Predicate<SipText> wanted) {
    try {
      for (int i = 0; ; i++) {
        if (i == unread.size()) {
          unread.add(read());
        }
        if (wanted.test(unread.get(i))) {
          return unread.remove(i);
        }
      }
    } catch (IOException e) {
      throw new AssertionError("nothing fitting came; unread: " + unread, e);
    }
  }

  /** The next byte of the stream, or -1 once the server has closed it. */
  public int readByte() throws IOException {
    return in.read();
  }

  private SipText read() throws IOException {
    InputStream from = in;
    if (datagrams != null) {
      DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
      datagrams.receive(packet);
      from = new ByteArrayInputStream(packet.getData(), 0, packet.getLength());
    }
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    for (int last = 0; last != 0x0d0a0d0a; ) {
      int next = from.read();
      if (next < 0) {
        throw new EOFException();
      }
      head.write(next);
      last = last << 8 | next;
    }
    int length = Integer.parseInt(new SipText(head.toString(UTF_8), "").header("Content-Length"));
    return new SipText(head.toString(UTF_8), new String(from.readNBytes(length), UTF_8));
  }

  @Override
  public void close() throws IOException {
    (stream != null ? stream : requireNonNull(datagrams)).close();
  }
}
