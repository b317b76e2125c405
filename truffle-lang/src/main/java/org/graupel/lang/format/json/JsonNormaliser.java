package org.graupel.lang.format.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.ValueBuilder;

/**
 * Writes JSON again as Nix would: without spaces, with sorted names. It takes JSON that no Nix
 * value could hold.
 */
public final class JsonNormaliser implements ValueBuilder<byte[]> {
  private JsonNormaliser() {}

  /** Throws {@link FormatException} unless the text is one JSON object. */
  public static byte[] object(byte[] text) {
    byte[] normal = JsonReader.parse(text, new JsonNormaliser());
    if (normal[0] != '{') {
      throw new FormatException("expected a JSON object");
    }
    return normal;
  }

  @Override
  public byte[] ofNull() {
    return ascii("null");
  }

  @Override
  public byte[] ofBoolean(boolean value) {
    return ascii(Boolean.toString(value));
  }

  @Override
  public byte[] ofLong(long value) {
    return ascii(Long.toString(value));
  }

  @Override
  public byte[] ofUnsigned(String digits) {
    return ascii(digits);
  }

  @Override
  public byte[] ofDouble(double value) {
    return ascii(FloatFormats.json(value));
  }

  @Override
  public boolean takesNullBytes() {
    return true;
  }

  @Override
  public byte[] ofString(byte[] value) {
    ByteSink sink = new ByteSink();
    JsonEscaper.appendQuoted(sink, value);
    return sink.toByteArray();
  }

  @Override
  public byte[] ofList(List<byte[]> elements) {
    return join('[', elements, ']');
  }

  @Override
  public byte[] ofAttrs(List<byte[]> names, List<byte[]> values) {
    Map<byte[], byte[]> members = new TreeMap<>(Arrays::compareUnsigned);
    for (int i = 0; i < names.size(); i++) {
      members.put(
          names.get(i),
          new ByteSink()
              .append(ofString(names.get(i)))
              .append(':')
              .append(values.get(i))
              .toByteArray());
    }
    return join('{', members.values(), '}');
  }

  private static byte[] join(char open, Collection<byte[]> parts, char close) {
    ByteSink sink = new ByteSink().append(open);
    String separator = "";
    for (byte[] part : parts) {
      sink.append(separator).append(part);
      separator = ",";
    }
    return sink.append(close).toByteArray();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
