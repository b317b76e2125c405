package org.graupel.cli.context;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Optional;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.JsonText;
import org.graupel.store.Bytes;

/** Prints JSON: on one line into a pipe, and indented on a terminal. */
public final class JsonOutput {
  public static final Flag JSON = Flag.of("--json", "Print JSON");
  public static final Flag PRETTY = Flag.of("--pretty", "Indent JSON, as on a terminal");
  public static final Flag NO_PRETTY =
      Flag.of("--no-pretty", "Print JSON on one line, as into a pipe");

  private JsonOutput() {}

  public static void print(Invocation invocation, Bytes compact) {
    Optional<Flag> choice = invocation.arguments().last(PRETTY, NO_PRETTY);
    boolean pretty =
        choice.isEmpty()
            ? invocation.terminal().interactive()
            : choice.get().name().equals(PRETTY.name());
    invocation.terminal().println(pretty ? indent(compact.unsafeArray()) : compact);
  }

  /**
   * Prints Java maps, lists and scalars through the evaluator's JSON printer, which gives Nix's
   * exact bytes.
   */
  public static void printData(Invocation invocation, CommandContext context, Object data) {
    print(invocation, context.evaluation().value(data).print(Value.Format.JSON));
  }

  /** Like {@link #printData(Invocation, CommandContext, Object)}, for a command with no store. */
  public static void printData(Invocation invocation, Object data) {
    print(invocation, Bytes.utf8(JsonText.of(data)));
  }

  /**
   * Indents compact JSON. It only adds white space, so that numbers and escapes keep Nix's exact
   * spelling.
   */
  public static Bytes indent(byte[] json) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(2 * json.length);
    int depth = 0;
    boolean inString = false;
    boolean escaped = false;
    int previous = 0;
    for (byte c : json) {
      if (inString) {
        inString = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else {
        boolean opened = previous == '{' || previous == '[';
        boolean closes = c == '}' || c == ']';
        depth += (opened ? 1 : 0) - (closes ? 1 : 0);
        if (opened != closes || previous == ',') {
          out.writeBytes(("\n" + "  ".repeat(depth)).getBytes(UTF_8));
        } else if (previous == ':') {
          out.write(' ');
        }
        inString = c == '"';
        previous = c;
      }
      out.write(c);
    }
    return Bytes.unsafeWrap(out.toByteArray());
  }
}
