package org.graupel.cli.context;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import org.graupel.api.Flake;
import org.graupel.api.NixConf;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ByteStrings;

/** A command context for flakes. It applies the trusted settings of their {@code nixConfig}. */
public final class FlakeCommandContext implements AutoCloseable {

  private final CommandContext.Mode mode;
  private final Map<String, Flake> fetched = new HashMap<>();
  private final Map<String, Flake> locked = new HashMap<>();
  private Invocation invocation;
  private CommandContext context;

  /** Opens a command context, and fetches the flakes that {@code references} returns for it. */
  FlakeCommandContext(
      Invocation given,
      CommandContext.Mode mode,
      Function<CommandContext, List<String>> references) {
    this.mode = mode;
    invocation = given.with("extra-experimental-features", "flakes");
    if (given.arguments().has(FlakeFlags.NO_REGISTRIES)) {
      invocation = invocation.with("use-registries", "false");
    }
    context = CommandContext.open(invocation, mode);
    try {
      registerInputs();
      applyNixConfig(references.apply(context));
    } catch (RuntimeException e) {
      context.close();
      throw e;
    }
  }

  /** For a command that takes one flake. */
  public static FlakeCommandContext of(Invocation invocation, String reference) {
    return new FlakeCommandContext(
        invocation, Installables.mode(invocation, false), _ -> List.of(reference));
  }

  /** For a command that fetches no flake before it starts. */
  public static FlakeCommandContext of(Invocation invocation) {
    return new FlakeCommandContext(
        invocation, Installables.mode(invocation, false), _ -> List.of());
  }

  /** The single operand of such a command, which defaults to the working directory. */
  public static String operand(Invocation invocation) {
    List<String> operands = invocation.arguments().operands();
    if (operands.size() > 1) {
      throw new UsageException("unexpected argument '" + operands.get(1) + "'");
    }
    return operands.isEmpty() ? "." : operands.getFirst();
  }

  /** An engine's settings are fixed, so a flake's {@code nixConfig} needs a new engine. */
  @SuppressWarnings("ReferenceEquality") // The same object means that no setting was added.
  private void applyNixConfig(List<String> references) {
    NixConf settings = invocation.settings();
    for (String reference : references.stream().distinct().toList()) {
      settings = settings.withSettingsOf(fetch(reference));
    }
    if (settings != invocation.settings()) {
      invocation = invocation.with(settings);
      CommandContext first = context;
      context = CommandContext.open(invocation, mode);
      first.close();
      fetched.clear();
      registerInputs();
    }
  }

  void registerInputs() {
    for (String reference : invocation.arguments().values(FlakeFlags.INPUTS_FROM)) {
      context.evaluation().flake(reference).registerInputs();
    }
  }

  /** The invocation with the flakes' settings. */
  public Invocation invocation() {
    return invocation;
  }

  public CommandContext context() {
    return context;
  }

  public Flake fetch(String reference) {
    return fetched.computeIfAbsent(reference, _ -> context.evaluation().flake(fromBase(reference)));
  }

  /**
   * The engine resolves a relative flake against the working folder, which a script must not depend
   * on.
   */
  private String fromBase(String reference) {
    return invocation.base().equals(invocation.process().folder())
        ? reference
        : reference.replaceFirst(
            "^(path:)?(?=\\.|$)",
            "$1" + Matcher.quoteReplacement(ByteStrings.of(invocation.base()) + "/"));
  }

  /** The flake, locked as the flags say. */
  public Flake locked(String reference) {
    return locked.computeIfAbsent(
        reference, _ -> fetch(reference).lock(FlakeFlags.forUse(invocation)));
  }

  void forgetFlakes() {
    fetched.clear();
    locked.clear();
  }

  @Override
  public void close() {
    context.close();
  }
}
