package org.graupel.cli.context;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;

/** The flags of all commands that evaluate. */
public final class EvalFlags {
  static final Flag INCLUDE =
      Flag.of("--include -I PATH", "Search PATH, or NAME=PATH, for lookup paths like <NAME>");
  public static final Flag IMPURE = Flag.of("--impure", "Let the code see files and variables");

  static final Flag OVERRIDE_FLAKE =
      Flag.of("--override-flake NAME FLAKE", "Resolve NAME to FLAKE, whatever the registries say");

  static final Flag EVAL_STORE =
      Flag.of("--eval-store URI", "Write derivations and sources to another store than builds");
  static final Flag DEBUGGER = Flag.of("--debugger", "Open the REPL at an error or builtins.break");
  static final Flag DAP =
      Flag.of("--dap PORT", "Wait for an editor's debugger on this port of 127.0.0.1");
  private static final Flag ARG =
      Flag.of("--arg NAME EXPR", "Pass the value of EXPR to functions that take NAME");
  private static final Flag ARGSTR = Flag.of("--argstr NAME STRING", "Pass a string");
  private static final Flag ARG_FROM_FILE =
      Flag.of("--arg-from-file NAME FILE", "Pass the contents of a file");
  private static final Flag ARG_FROM_STDIN =
      Flag.of("--arg-from-stdin NAME", "Pass standard input");

  public static final Flag REPAIR =
      Flag.of("--repair", "Write, substitute or build damaged store paths again");

  public static final Usage.Group GROUP =
      Usage.Group.of(
          "Evaluation",
          ARG,
          ARGSTR,
          ARG_FROM_FILE,
          ARG_FROM_STDIN,
          INCLUDE,
          IMPURE,
          OVERRIDE_FLAKE,
          EVAL_STORE,
          DEBUGGER,
          DAP,
          REPAIR);

  private EvalFlags() {}

  /** The arguments for functions, by name. Expressions among them are still lazy. */
  public static Map<String, Object> functionArguments(
      Invocation invocation, CommandContext context) {
    Map<String, Object> values = new HashMap<>();
    for (Arguments.Given given : invocation.arguments().flags()) {
      List<String> words = given.values();
      if (given.is(ARG)) {
        values.put(words.getFirst(), context.expression(words.getLast()));
      } else if (given.is(ARGSTR)) {
        values.put(words.getFirst(), Bytes.utf8(words.getLast()));
      } else if (given.is(ARG_FROM_FILE)) {
        values.put(words.getFirst(), string(words, invocation.process().readFile(words.getLast())));
      } else if (given.is(ARG_FROM_STDIN)) {
        values.put(words.getFirst(), string(words, context.readInput()));
      }
    }
    return values;
  }

  private static Bytes string(List<String> words, byte[] contents) {
    for (byte b : contents) {
      if (b == 0) {
        throw new CommandException(
            "the argument '" + words.getFirst() + "' holds a zero byte, which a Nix string cannot");
      }
    }
    return Bytes.unsafeWrap(contents);
  }
}
