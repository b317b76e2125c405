package org.graupel.cli.process;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Replaces this process by a program. Unlike a child process, the program then gets exact bytes,
 * every inherited descriptor and the signals sent to us, and the JVM's memory is free.
 */
@SuppressWarnings("restricted")
public final class Exec {
  /** The value on Linux. Elsewhere it means SIG_UNBLOCK, which is harmless with an empty set. */
  private static final int SIG_SETMASK = 2;

  private static final int SIGSET_BYTES = 128;

  private Exec() {}

  /** Does not return. The first word of the command is the program's absolute path. */
  public static void replaceProcess(List<String> command, Map<String, String> environment) {
    List<String> variables = new ArrayList<>();
    new TreeMap<>(environment).forEach((name, value) -> variables.add(name + "=" + value));
    String action = "unable to execute '" + command.getFirst() + "': ";
    String reason;
    try (Arena arena = Arena.ofConfined()) {
      reason = execute(arena, command, variables);
    } catch (Throwable e) {
      throw new CommandException(action + e.getMessage(), e);
    }
    throw new CommandException(action + reason);
  }

  private static String execute(Arena arena, List<String> command, List<String> variables)
      throws Throwable {
    // The JVM blocks SIGQUIT, and a program would inherit that.
    function("sigprocmask", FunctionDescriptor.ofVoid(JAVA_INT, ADDRESS, ADDRESS))
        .invokeExact(SIG_SETMASK, arena.allocate(SIGSET_BYTES), MemorySegment.NULL);
    MemoryLayout layout = Linker.Option.captureStateLayout();
    MemorySegment state = arena.allocate(layout);
    function(
            "execve",
            FunctionDescriptor.ofVoid(ADDRESS, ADDRESS, ADDRESS),
            Linker.Option.captureCallState("errno"))
        .invokeExact(
            state,
            string(arena, command.getFirst()),
            strings(arena, command),
            strings(arena, variables));
    int errno =
        state.get(JAVA_INT, layout.byteOffset(MemoryLayout.PathElement.groupElement("errno")));
    MemorySegment reason =
        (MemorySegment)
            function("strerror", FunctionDescriptor.of(ADDRESS, JAVA_INT)).invokeExact(errno);
    return reason.reinterpret(Integer.MAX_VALUE).getString(0);
  }

  private static MethodHandle function(
      String name, FunctionDescriptor type, Linker.Option... options) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
  }

  private static MemorySegment string(Arena arena, String text) {
    return arena.allocateFrom(JAVA_BYTE, ByteStrings.encode(text + "\0"));
  }

  private static MemorySegment strings(Arena arena, List<String> texts) {
    MemorySegment array = arena.allocate(ADDRESS, texts.size() + 1L);
    for (int i = 0; i < texts.size(); i++) {
      array.setAtIndex(ADDRESS, i, string(arena, texts.get(i)));
    }
    return array;
  }
}
