package org.graupel.lang.compiler;

import java.util.Arrays;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** Reads one unit of a {@link CodeImage}. */
public final class CodeReader {
  private final CodeImage image;
  private final byte[] code;
  private final UnitHeader header;
  private int offset;
  private @Nullable Position latest;

  /** Reads the header of the unit at this offset, and stands on what follows it. */
  public CodeReader(CodeImage image, int unit) {
    this.image = image;
    this.code = image.code;
    this.offset = unit;
    this.header = UnitHeader.read(this);
  }

  /** Another reader of the same unit, which stands at this offset. */
  public CodeReader(CodeReader unit, int offset) {
    this.image = unit.image;
    this.code = unit.code;
    this.header = unit.header;
    this.offset = offset;
  }

  public UnitHeader header() {
    return header;
  }

  public int offset() {
    return offset;
  }

  public void seek(int target) {
    offset = target;
  }

  /** The next opcode, without moving past it. */
  public int peek() {
    return code[offset];
  }

  public int number() {
    int first = code[offset];
    if (first >= 0) {
      offset++;
      return first;
    }
    return (int) unsigned();
  }

  public long unsigned() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = code[offset++];
      value |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  public long signed() {
    long zigzag = unsigned();
    return zigzag >>> 1 ^ -(zigzag & 1);
  }

  public boolean flag() {
    return code[offset++] != 0;
  }

  public Symbol name() {
    return image.names[number()];
  }

  public @Nullable Symbol optionalName() {
    int number = number();
    return number == 0 ? null : image.names[number - 1];
  }

  /** A position, as an offset into the source. */
  public int sourceOffset() {
    return header.sourceOffset() + (int) signed();
  }

  public Position position() {
    return position(sourceOffset());
  }

  /** An expression and its first part start at one place, and share the object. */
  public Position position(int sourceOffset) {
    if (latest == null || latest.offset() != sourceOffset) {
      latest = new Position(image.file(), sourceOffset);
    }
    return latest;
  }

  public byte[] string() {
    int length = number();
    offset += length;
    return Arrays.copyOfRange(code, offset - length, offset);
  }

  /** Moves past an operand. */
  public void skipOperand() {
    int opcode = number();
    int numbers =
        switch (opcode) {
          case Opcode.EMPTY_LIST, Opcode.STRING -> 0;
          case Opcode.PATH, Opcode.FLAT_VARIABLE -> 2;
          case Opcode.LINKED_VARIABLE -> 3;
          default -> 1;
        };
    for (int i = 0; i < numbers; i++) {
      unsigned();
    }
    if (opcode == Opcode.STRING || opcode == Opcode.PATH) {
      int length = number();
      offset += length;
    } else if (opcode == Opcode.STEP_THUNK) {
      skipOperand();
      unsigned();
    }
  }
}
