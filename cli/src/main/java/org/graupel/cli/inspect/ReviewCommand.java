package org.graupel.cli.inspect;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.api.Evaluation;
import org.graupel.api.PackageSetDiff;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.output.ConsoleReporter;

/** {@code graupel review}. */
public final class ReviewCommand implements Command {
  private static final Flag FILE =
      Flag.of("--file -f FILE", "The package set, in a Git repository (default: .)");
  private static final Flag ATTR =
      Flag.of("--attr -A PATH", "Look only at this attribute; may be repeated");
  private static final Flag BUILD = Flag.of("--build", "Build the changed and added packages");

  @Override
  public Usage usage() {
    return new Usage(
        "[OLD [NEW]]",
        """
        Lists the packages whose derivations differ between two Git revisions of a package set, and
        says where each difference starts. OLD is HEAD by default, and NEW is the working tree.
        """,
        List.of(
            Usage.Group.of(
                "Flags",
                FILE,
                ATTR,
                BUILD,
                ConsoleReporter.PRINT_BUILD_LOGS,
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY),
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        graupel review
        graupel review --build main
        graupel review --json --file pkgs HEAD~3 HEAD
        """);
  }

  @Override
  public void run(Invocation given) throws InterruptedException {
    Invocation invocation = given.with("keep-going", "true");
    Arguments arguments = invocation.arguments();
    List<String> revisions = arguments.operands();
    if (revisions.size() > 2) {
      throw new UsageException("expected at most two revisions");
    }
    CommandContext.Mode mode =
        new CommandContext.Mode(
            false, false, ConsoleReporter.Style.of(arguments, ConsoleReporter.Style.HIDDEN));
    try (GitSnapshot snapshot =
            GitSnapshot.around(invocation.process(), arguments.value(FILE).orElse("."));
        CommandContext context = CommandContext.open(invocation, mode)) {
      Path old = snapshot.at(snapshot.commit(revisions.isEmpty() ? "HEAD" : revisions.getFirst()));
      Path fresh =
          revisions.size() == 2
              ? snapshot.at(snapshot.commit(revisions.getLast()))
              : snapshot.file();
      Evaluation evaluation = context.evaluation();
      Map<String, Object> values = EvalFlags.functionArguments(invocation, context);
      List<String> paths = arguments.values(ATTR);
      PackageSetDiff diff =
          PackageSetDiff.between(evaluation.file(old), evaluation.file(fresh), values, paths);
      PackageSetDiff.BuildResult builds =
          arguments.has(BUILD)
              ? diff.build(wanted -> context.buildRunner().realise(List.copyOf(wanted)))
              : new PackageSetDiff.BuildResult(Set.of(), Map.of());
      ReviewPrinter review = new ReviewPrinter(context, diff, builds);
      if (arguments.has(JsonOutput.JSON)) {
        JsonOutput.printData(invocation, context, review.json());
      } else {
        invocation.terminal().println(review.text());
      }
      if (!builds.failed().isEmpty()) {
        throw new ExitException(1);
      }
    }
  }
}
