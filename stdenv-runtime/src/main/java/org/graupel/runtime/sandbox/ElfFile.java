package org.graupel.runtime.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads and patches the loader and library names of a 64-bit ELF file. */
final class ElfFile {
  private static final int MAGIC = 0x7f454c46;
  private static final int CLASS_64 = 2;
  private static final int PT_LOAD = 1;
  private static final int PT_DYNAMIC = 2;
  private static final int PT_INTERP = 3;
  private static final long DT_NEEDED = 1;
  private static final long DT_STRTAB = 5;

  private record Segment(int type, long offset, long address, long size) {}

  private final byte[] bytes;

  // The offsets of names in the file.
  private int loader = -1;
  private final List<Integer> libraries = new ArrayList<>();

  private ElfFile(byte[] bytes) {
    this.bytes = bytes;
    ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    List<Segment> segments = new ArrayList<>();
    for (int i = 0; i < file.getShort(56); i++) {
      int at = (int) file.getLong(32) + i * file.getShort(54);
      segments.add(
          new Segment(
              file.getInt(at), file.getLong(at + 8), file.getLong(at + 16), file.getLong(at + 32)));
    }
    for (Segment segment : segments) {
      if (segment.type == PT_INTERP) {
        loader = (int) segment.offset;
      } else if (segment.type == PT_DYNAMIC) {
        readLibraries(file, segment, segments);
      }
    }
  }

  /** Empty for any other kind of file. */
  static Optional<ElfFile> read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    try {
      return ByteBuffer.wrap(bytes).getInt() == MAGIC && bytes[4] == CLASS_64
          ? Optional.of(new ElfFile(bytes))
          : Optional.empty();
    } catch (IndexOutOfBoundsException | BufferUnderflowException e) {
      return Optional.empty();
    }
  }

  private void readLibraries(ByteBuffer file, Segment dynamic, List<Segment> segments) {
    List<Long> names = new ArrayList<>();
    long table = 0;
    for (int at = (int) dynamic.offset; file.getLong(at) != 0; at += 16) {
      if (file.getLong(at) == DT_NEEDED) {
        names.add(file.getLong(at + 8));
      } else if (file.getLong(at) == DT_STRTAB) {
        table = file.getLong(at + 8);
      }
    }
    for (Segment segment : segments) {
      if (segment.type == PT_LOAD
          && table >= segment.address
          && table < segment.address + segment.size) {
        long start = table - segment.address + segment.offset;
        names.forEach(name -> libraries.add((int) (start + name)));
      }
    }
  }

  /** Empty for a static program. */
  Optional<String> loader() {
    return loader < 0 ? Optional.empty() : Optional.of(nameAt(loader));
  }

  /** A copy with other names, none longer than the one it replaces; empty if nothing changes. */
  Optional<byte[]> renamed(Map<String, String> names) {
    byte[] copy = bytes.clone();
    List<Integer> places = new ArrayList<>(libraries);
    if (loader >= 0) {
      places.add(loader);
    }
    places.removeIf(at -> !names.containsKey(nameAt(at)));
    for (int at : places) {
      byte[] name = (names.get(nameAt(at)) + "\0").getBytes(UTF_8);
      System.arraycopy(name, 0, copy, at, name.length);
    }
    return places.isEmpty() ? Optional.empty() : Optional.of(copy);
  }

  private String nameAt(int start) {
    int end = start;
    while (bytes[end] != 0) {
      end++;
    }
    return new String(bytes, start, end - start, UTF_8);
  }
}
