package dev.muster.app;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import javax.sound.sampled.Line;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;
import javax.sound.sampled.spi.MixerProvider;

/** A device behind Java Sound: its microphone gives a tone, and its loudspeaker is an ear. */
public final class SoundCard extends MixerProvider {
  static final int HERTZ = 500;
  static final Ear LOUDSPEAKER = new Ear();

  private static final Mixer.Info INFO = new Mixer.Info("test", "", "", "") {};

  /** Puts it ahead of any real device. */
  static void prefer() {
    System.setProperty(SourceDataLine.class.getName(), SoundCard.class.getName());
    System.setProperty(TargetDataLine.class.getName(), SoundCard.class.getName());
  }

  @Override
  public Mixer.Info[] getMixerInfo() {
    return new Mixer.Info[] {INFO};
  }

  @Override
  public Mixer getMixer(Mixer.Info info) {
    return (Mixer)
        proxy(
            Mixer.class,
            (self, method, arguments) ->
                switch (method.getName()) {
                  case "isLineSupported" -> true;
                  case "getMaxLines" -> 8;
                  case "getLine" ->
                      proxy(
                          ((Line.Info) arguments[0]).getLineClass(),
                          (line, call, given) -> transfer(call.getName(), given));
                  default -> null;
                });
  }

  private static Object transfer(String method, Object[] arguments) {
    if (!method.matches("read|write")) {
      return null;
    }
    ShortBuffer samples =
        ByteBuffer.wrap((byte[]) arguments[0]).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    if (method.equals("read")) {
      samples.put(Ear.tone(HERTZ, 1), 0, samples.remaining());
    } else {
      short[] frame = new short[samples.remaining()];
      samples.get(frame);
      LOUDSPEAKER.write(frame);
    }
    return arguments[2];
  }

  private static Object proxy(Class<?> type, InvocationHandler handler) {
    return Proxy.newProxyInstance(SoundCard.class.getClassLoader(), new Class<?>[] {type}, handler);
  }
}
