package org.graupel.store.remote.daemon;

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
import org.graupel.store.internal.nar.WireFormat;
import org.jspecify.annotations.Nullable;

/** Writes the values of the daemon protocol. */
record WorkerProtocolWriter(OutputStream out, StoreDirectory directory) {
  WorkerProtocolWriter number(long value) throws IOException {
    WireFormat.writeNumber(out, value);
    return this;
  }

  WorkerProtocolWriter flag(boolean value) throws IOException {
    return number(value ? 1 : 0);
  }

  WorkerProtocolWriter text(String value) throws IOException {
    WireFormat.writeText(out, value);
    return this;
  }

  WorkerProtocolWriter bytes(Bytes value) throws IOException {
    number(value.length());
    out.write(value.unsafeArray());
    out.write(new byte[-value.length() & 7]);
    return this;
  }

  WorkerProtocolWriter texts(Collection<String> values) throws IOException {
    number(values.size());
    for (String value : values) {
      text(value);
    }
    return this;
  }

  WorkerProtocolWriter path(@Nullable StorePath path) throws IOException {
    return text(path == null ? "" : directory.print(path));
  }

  WorkerProtocolWriter paths(Collection<StorePath> paths) throws IOException {
    WireFormat.writePaths(out, directory, paths);
    return this;
  }

  /** The protocol keeps the older spelling, with '!' before the outputs. */
  WorkerProtocolWriter requests(List<? extends DerivedPath> paths) throws IOException {
    return texts(paths.stream().map(path -> path.print(directory).replace('^', '!')).toList());
  }

  void info(PathInfo info) throws IOException {
    path(info.path()).path(info.deriver()).text(info.narHash().toBase16()).paths(info.references());
    Instant time = info.registrationTime();
    number(time == null ? 0 : time.getEpochSecond()).number(info.narSize()).flag(info.ultimate());
    texts(info.signatures()).text(Objects.toString(info.contentAddress(), ""));
  }

  /** A derivation whose inputs are all given as sources. */
  WorkerProtocolWriter derivation(Derivation derivation, Set<StorePath> inputs) throws IOException {
    number(derivation.outputs().size());
    for (Map.Entry<String, Derivation.Output> output : derivation.outputs().entrySet()) {
      text(output.getKey()).path(output.getValue().path());
      if (output.getValue() instanceof Derivation.Fixed fixed) {
        text(fixed.address().methodAndAlgorithm()).text(fixed.address().hash().toBase16());
      } else {
        text("").text("");
      }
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
  OutputStream frames() {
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
