package dev.muster.protocol.monp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.EllipsoidPoint;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * MONP on the wire: one message in a datagram.
 *
 * <pre>
 * | type | the items of its record | optional items, each with its IEI |
 *
 * ID and refresh interval: 2 octets     call type, mode and reason: 1     time: 5
 * text: length in 2, then UTF-8         location: IEI 78, length in 2, then TS 23.032 point
 * </pre>
 */
@SuppressWarnings("EnumOrdinal") // These enums are declared in the order of the wire.
public final class MonpCodec {
  private static final int MAX_BYTES = 8192;
  private static final int CONFIRM = 0x80;
  private static final int PROBE_RESPONSE = 0x81;
  private static final int LOCATION = 0x78;
  private static final int POINT_BYTES = 6;
  private static final int FIRST_ALERT_SIGNAL = 18;
  private static final List<Integer> SIGNALS = List.of(9, 12, 13, 14, 15, 16);

  /** Some peers read the standard's IEIs as decimal. */
  private static final Map<Integer, Integer> DECIMAL_IEIS =
      Map.of(80, CONFIRM, 81, PROBE_RESPONSE, 78, LOCATION);

  private final ByteBuffer bytes;

  private MonpCodec(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  /** A datagram is no MONP message. */
  public static final class MalformedException extends Exception {
    MalformedException(String cause) {
      super(cause, null, false, false);
    }
  }

  public static byte[] encode(Monp message) {
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES);
    new MonpCodec(out).write(message);
    return Arrays.copyOf(out.array(), out.position());
  }

  private void write(Monp message) {
    if (message instanceof Monp.Probe m) {
      octet(1).texts(m.group());
    } else if (message instanceof Monp.Announcement m) {
      octet(2)
          .pair(m.id())
          .type(m.type())
          .pair(m.refreshMs())
          .time(m.start())
          .time(m.lastChange())
          .texts(m.group(), m.sdp(), m.originator(), m.lastChanger())
          .flag(m.confirm(), CONFIRM)
          .flag(m.probeResponse(), PROBE_RESPONSE);
    } else if (message instanceof Monp.Accept m) {
      octet(3).pair(m.id()).type(m.type()).texts(m.group(), m.sender());
    } else if (message instanceof Monp.ConditionEnd m) {
      octet(m.condition() == Condition.EMERGENCY ? 4 : 5)
          .pair(m.id())
          .time(m.lastChange())
          .texts(m.lastChanger(), m.group(), m.originator());
    } else if (message instanceof Monp.Broadcast m) {
      octet(6).pair(m.id()).type(m.type()).texts(m.originator(), m.group(), m.sdp());
    } else if (message instanceof Monp.BroadcastEnd m) {
      octet(7).pair(m.id()).texts(m.group(), m.originator());
    } else if (message instanceof Monp.Setup m) {
      octet(8)
          .pair(m.id())
          .octet(m.manual() ? 1 : 0)
          .type(m.type())
          .texts(m.caller(), m.callee(), m.sdp())
          .location(m.location());
    } else if (message instanceof Monp.PrivateAccept m) {
      octet(10).pair(m.id()).texts(m.caller(), m.callee(), m.sdp());
    } else if (message instanceof Monp.Reject m) {
      octet(11).pair(m.id()).octet(m.reason().ordinal()).texts(m.caller(), m.callee());
    } else if (message instanceof Monp.Signal m) {
      octet(SIGNALS.get(m.kind().ordinal())).pair(m.id()).texts(m.caller(), m.callee());
    } else if (message instanceof Monp.GroupAlert m) {
      octet(17).texts(m.group(), m.originator(), m.organization()).location(m.location());
    } else if (message instanceof Monp.AlertSignal m) {
      octet(FIRST_ALERT_SIGNAL + m.kind().ordinal()).texts(m.group(), m.originator(), m.sender());
    }
  }

  private MonpCodec octet(int value) {
    bytes.put((byte) value);
    return this;
  }

  private MonpCodec pair(int value) {
    return octet(value >> 8).octet(value);
  }

  private MonpCodec type(CallType type) {
    return octet(type.ordinal() + 1);
  }

  private MonpCodec time(long seconds) {
    bytes.put((byte) (seconds >> 32)).putInt((int) seconds);
    return this;
  }

  private MonpCodec texts(Object... values) {
    for (Object value : values) {
      byte[] text = value.toString().getBytes(UTF_8);
      pair(text.length).bytes.put(text);
    }
    return this;
  }

  private MonpCodec flag(boolean set, int iei) {
    return set ? octet(iei) : this;
  }

  private void location(@Nullable Coordinate place) {
    if (place != null) {
      EllipsoidPoint point = EllipsoidPoint.of(place);
      octet(LOCATION)
          .pair(POINT_BYTES)
          .octet(point.latitude() >> 16)
          .pair(point.latitude())
          .octet(point.longitude() >> 16)
          .pair(point.longitude());
    }
  }

  /** What follows the known items is ignored. */
  public static Monp decode(byte[] datagram) throws MalformedException {
    // With room for the flags that a receiver may add when it passes the message on.
    if (datagram.length > MAX_BYTES / 2) {
      throw new MalformedException("it is longer than " + MAX_BYTES / 2 + " bytes");
    }
    try {
      return new MonpCodec(ByteBuffer.wrap(datagram)).read();
    } catch (BufferUnderflowException e) {
      throw new MalformedException("it ends too early");
    } catch (IllegalArgumentException e) {
      throw new MalformedException(String.valueOf(e.getMessage()));
    }
  }

  private Monp read() {
    int type = readOctet();
    return switch (type) {
      case 1 -> new Monp.Probe(readId());
      case 2 ->
          new Monp.Announcement(
              readPair(),
              readType(),
              readPair(),
              readTime(),
              readTime(),
              readId(),
              readText(),
              readId(),
              readId(),
              has(CONFIRM),
              has(PROBE_RESPONSE));
      case 3 -> new Monp.Accept(readPair(), readType(), readId(), readId());
      case 4, 5 ->
          new Monp.ConditionEnd(
              type == 4 ? Condition.EMERGENCY : Condition.IMMINENT_PERIL,
              readPair(),
              readTime(),
              readId(),
              readId(),
              readId());
      case 6 -> new Monp.Broadcast(readPair(), readType(), readId(), readId(), readText());
      case 7 -> new Monp.BroadcastEnd(readPair(), readId(), readId());
      case 8 ->
          new Monp.Setup(
              readPair(),
              readOctet() != 0,
              readType(),
              readId(),
              readId(),
              readText(),
              readLocation());
      case 10 -> new Monp.PrivateAccept(readPair(), readId(), readId(), readText());
      case 11 ->
          new Monp.Reject(
              readPair(),
              one(Monp.Reject.Reason.values(), readOctet(), "reason"),
              readId(),
              readId());
      case 17 -> new Monp.GroupAlert(readId(), readId(), readText(), readLocation());
      case 18, 19, 20 ->
          new Monp.AlertSignal(
              Monp.AlertSignal.Kind.values()[type - FIRST_ALERT_SIGNAL],
              readId(),
              readId(),
              readId());
      default ->
          new Monp.Signal(
              one(Monp.Signal.Kind.values(), SIGNALS.indexOf(type), "message type"),
              readPair(),
              readId(),
              readId());
    };
  }

  private static <E> E one(E[] all, int index, String what) {
    if (index < 0 || index >= all.length) {
      throw new IllegalArgumentException("its " + what + " is unknown");
    }
    return all[index];
  }

  private int readOctet() {
    return Byte.toUnsignedInt(bytes.get());
  }

  private int readPair() {
    return Short.toUnsignedInt(bytes.getShort());
  }

  private CallType readType() {
    return one(CallType.values(), readOctet() - 1, "call type");
  }

  private long readTime() {
    return (long) readOctet() << 32 | Integer.toUnsignedLong(bytes.getInt());
  }

  private String readText() {
    int length = readPair();
    if (length > bytes.remaining()) {
      throw new BufferUnderflowException();
    }
    ByteBuffer text = bytes.slice(bytes.position(), length);
    bytes.position(bytes.position() + length);
    try {
      return UTF_8.newDecoder().decode(text).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("a text is not UTF-8", e);
    }
  }

  private McpttId readId() {
    return McpttId.of(readText());
  }

  private boolean has(int iei) {
    int next = bytes.hasRemaining() ? Byte.toUnsignedInt(bytes.get(bytes.position())) : -1;
    boolean present = DECIMAL_IEIS.getOrDefault(next, next) == iei;
    bytes.position(bytes.position() + (present ? 1 : 0));
    return present;
  }

  /** An alert goes through even if its location is broken, or in another form. */
  private @Nullable Coordinate readLocation() {
    return has(LOCATION) && bytes.remaining() >= 2 + POINT_BYTES && readPair() == POINT_BYTES
        ? new EllipsoidPoint(readOctet() << 16 | readPair(), readOctet() << 16 | readPair())
            .toCoordinate()
        : null;
  }
}
