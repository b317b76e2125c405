package org.graupel.runtime.sandbox;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * A seccomp program that refuses what a store cannot hold, as Nix's does: setting a setuid or
 * setgid bit fails with EPERM, and extended attributes with ENOTSUP.
 */
final class SyscallFilter {
  private static final int LOAD = 0x20;
  private static final int AND = 0x54;
  private static final int JUMP_IF_EQUAL = 0x15;
  private static final int JUMP_IF_ANY_SET = 0x45;
  private static final int RETURN = 0x06;
  private static final int NUMBER_AT = 0;
  private static final int ARCHITECTURE_AT = 4;
  private static final int ARGUMENTS_AT = 16;
  private static final int ALLOW = 0x7fff0000;
  private static final int EPERM = 0x50001;
  private static final int ENOTSUP = 0x5005f;
  private static final int SETUID_OR_SETGID = 06000;
  private static final int X32_MARK = 0x40000000;
  private static final int FCHMODAT2 = 452;
  private static final int XATTR_CALLS = 6;
  private static final int INSTRUCTION_BYTES = 8;

  /**
   * The system call numbers of one architecture: the calls with the mode as second argument, the
   * call with it as third, and the first of the xattr calls.
   */
  private record Calls(int architecture, List<Integer> chmod, int chmodAt, int firstXattr) {}

  private static final List<Calls> ARCHITECTURES =
      List.of(
          new Calls(0xc000003e, List.of(90, 91), 268, 188), // x86-64
          new Calls(0x40000003, List.of(15, 94), 306, 226), // x86
          new Calls(0xc00000b7, List.of(52), 53, 5), // AArch64
          new Calls(0x40000028, List.of(15, 94), 333, 226), // ARM
          new Calls(0xc00000f3, List.of(52), 53, 5)); // RISC-V

  private final ByteBuffer program = ByteBuffer.allocate(4096).order(ByteOrder.nativeOrder());

  private SyscallFilter() {}

  static byte[] program() {
    SyscallFilter filter = new SyscallFilter();
    filter.emit(LOAD, 0, ARCHITECTURE_AT);
    ARCHITECTURES.forEach(filter::section);
    filter.emit(RETURN, 0, ALLOW);
    return Arrays.copyOf(filter.program.array(), filter.program.position());
  }

  private void section(Calls calls) {
    int start = program.position();
    emit(JUMP_IF_EQUAL, 0, calls.architecture());
    emit(LOAD, 0, NUMBER_AT);
    emit(AND, 0, ~X32_MARK);
    calls.chmod().forEach(number -> refuseMode(number, 1));
    refuseMode(calls.chmodAt(), 2);
    refuseMode(FCHMODAT2, 2);
    for (int i = 0; i < XATTR_CALLS; i++) {
      emit(JUMP_IF_EQUAL, 1, calls.firstXattr() + i);
      emit(RETURN, 0, ENOTSUP);
    }
    emit(RETURN, 0, ALLOW);
    // Patch the jump that skips this block on other architectures.
    program.put(start + 3, (byte) ((program.position() - start) / INSTRUCTION_BYTES - 1));
  }

  private void refuseMode(int number, int argument) {
    emit(JUMP_IF_EQUAL, 4, number);
    emit(LOAD, 0, ARGUMENTS_AT + Long.BYTES * argument);
    emit(JUMP_IF_ANY_SET, 1, SETUID_OR_SETGID);
    emit(RETURN, 0, EPERM);
    emit(RETURN, 0, ALLOW);
  }

  private void emit(int code, int skipUnless, int operand) {
    program.putShort((short) code).put((byte) 0).put((byte) skipUnless).putInt(operand);
  }
}
