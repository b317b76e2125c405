package org.graupel.store.internal.protocol;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputFields;
import org.graupel.store.internal.nar.WireFormat;
import org.jspecify.annotations.Nullable;

/** Writes the values of both protocols. */
public record ProtocolWriter(OutputStream out, StoreDirectory directory) {
  public ProtocolWriter number(long value) throws IOException {
    WireFormat.writeNumber(out, value);
    return this;
  }

  public ProtocolWriter flag(boolean value) throws IOException {
    return number(value ? 1 : 0);
  }

  public ProtocolWriter text(String value) throws IOException {
    WireFormat.writeText(out, value);
    return this;
  }

  public ProtocolWriter bytes(Bytes value) throws IOException {
    number(value.length());
    out.write(value.unsafeArray());
    out.write(new byte[-value.length() & 7]);
    return this;
  }

  public ProtocolWriter texts(Collection<String> values) throws IOException {
    number(values.size());
    for (String value : values) {
      text(value);
    }
    return this;
  }

  public ProtocolWriter path(@Nullable StorePath path) throws IOException {
    return text(path == null ? "" : directory.print(path));
  }

  public ProtocolWriter paths(Collection<StorePath> paths) throws IOException {
    WireFormat.writePaths(out, directory, paths);
    return this;
  }

  public ProtocolWriter requests(List<? extends DerivedPath> paths) throws IOException {
    number(paths.size());
    for (DerivedPath path : paths) {
      request(path);
    }
    return this;
  }

  /** The protocols keep the older spelling, with '!' before the outputs. */
  public ProtocolWriter request(DerivedPath path) throws IOException {
    return text(
        directory.path()
            + path.print(directory).substring(directory.path().length()).replace('^', '!'));
  }

  /** An info without its path, which some messages put first. */
  public ProtocolWriter info(PathInfo info) throws IOException {
    path(info.deriver()).text(info.narHash().toBase16()).paths(info.references());
    Instant time = info.registrationTime();
    number(time == null ? 0 : time.getEpochSecond()).number(info.narSize()).flag(info.ultimate());
    return texts(info.signatures()).text(Objects.toString(info.contentAddress(), ""));
  }

  /** A derivation whose inputs are all given as sources. */
  public ProtocolWriter derivation(Derivation derivation, Set<StorePath> inputs)
      throws IOException {
    number(derivation.outputs().size());
    for (Map.Entry<String, Derivation.Output> output : derivation.outputs().entrySet()) {
      OutputFields fields = OutputFields.of(directory, output.getValue());
      text(output.getKey()).text(fields.path()).text(fields.method()).text(fields.hash());
    }
    paths(inputs).bytes(derivation.system()).bytes(derivation.builder());
    number(derivation.args().size());
    for (Bytes argument : derivation.args()) {
      bytes(argument);
    }
    number(derivation.env().size());
    for (Map.Entry<Bytes, Bytes> variable : derivation.env().entrySet()) {
      bytes(variable.getKey()).bytes(variable.getValue());
    }
    return this;
  }

  /** A stream of unknown length, in frames. Closing it ends the frames, not the connection. */
  public OutputStream frames() {
    OutputStream frames =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            if (length > 0) {
              number(length);
              out.write(bytes, offset, length);
            }
          }

          @Override
          public void close() throws IOException {
            number(0);
          }
        };
    return new BufferedOutputStream(frames, 1 << 16);
  }
}
