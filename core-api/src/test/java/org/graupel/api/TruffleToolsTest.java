package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.oracle.truffle.api.debug.Breakpoint;
import com.oracle.truffle.api.debug.DebugScope;
import com.oracle.truffle.api.debug.DebugStackFrame;
import com.oracle.truffle.api.debug.Debugger;
import com.oracle.truffle.api.debug.DebuggerSession;
import com.oracle.truffle.api.debug.SuspendAnchor;
import com.oracle.truffle.api.debug.SuspendedCallback;
import com.oracle.truffle.tools.profiler.CPUSampler;
import com.oracle.truffle.tools.profiler.ProfilerNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.io.IOAccess;
import org.graalvm.polyglot.management.ExecutionListener;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Truffle's debugger, sampler and listeners on a polyglot context. */
class TruffleToolsTest {
  private static final Source PROGRAM =
      Source.newBuilder(
              "nix",
              """
      let
        limit = 2 * 5;
        unused = throw "é, never";
        clamp = n: with { extra = 7; };
          let double = n + n; in
          if n > limit
          then limit + extra
          else double;
        total = list: builtins.foldl' (sum: n: sum + clamp n) 0 list;
      in total [ 1 20 ]
      """,
              "program.nix")
          .buildLiteral();

  private final Context context =
      Context.newBuilder()
          .allowIO(IOAccess.ALL)
          .option("engine.WarnInterpreterOnly", "false")
          .build();
  private final List<String> seen = new ArrayList<>();

  @AfterEach
  void close() {
    context.close();
  }

  private DebuggerSession session(SuspendedCallback callback) {
    return Debugger.find(context.getEngine()).startSession(callback);
  }

  private void stopAt(int line, SuspendedCallback callback) {
    try (DebuggerSession session = session(callback)) {
      session.install(Breakpoint.newBuilder(PROGRAM.getURI()).lineIs(line).build());
      assertThat(context.eval(PROGRAM).asInt()).isEqualTo(19);
    }
  }

  private static String describe(DebugScope innermost) {
    List<String> variables = new ArrayList<>();
    for (DebugScope scope = innermost; scope != null; scope = scope.getParent()) {
      scope
          .getDeclaredValues()
          .forEach(value -> variables.add(value.getName() + "=" + value.toDisplayString()));
      variables.add("|");
    }
    return String.join(" ", variables);
  }

  @Test
  void aBreakpointShowsVariablesWithoutForcingThem() {
    stopAt(
        7,
        event -> {
          seen.add(event.getSourceSection().getCharacters().toString());
          seen.add(describe(event.getTopStackFrame().getScope()));
        });
    assertThat(seen).hasSize(2).first().isEqualTo("limit + extra");
    assertThat(seen.getLast())
        .startsWith("double=«thunk» n=20 | clamp=«lambda clamp")
        .contains("limit=10", "unused=«thunk»");
  }

  @Test
  void eachFunctionHasANamedFrameAtItsCall() {
    stopAt(
        8,
        event ->
            event
                .getStackFrames()
                .forEach(
                    frame ->
                        seen.add(
                            frame.getName() + ": " + frame.getSourceSection().getCharacters())));
    assertThat(seen)
        .containsExactly(
            "clamp: double",
            "anonymous lambda: clamp n",
            "total: builtins.foldl' (sum: n: sum + clamp n) 0 list",
            "program.nix: total [ 1 20 ]");
  }

  @Test
  void expressionsAreEvaluatedInAnyFrame() {
    stopAt(
        7,
        event -> {
          Iterator<DebugStackFrame> frames = event.getStackFrames().iterator();
          DebugStackFrame top = frames.next();
          seen.add(top.eval("double + extra").toDisplayString());
          seen.add(top.eval("{ a = [ \"${toString n}\" ]; }").getProperty("a").toDisplayString());
          seen.add(frames.next().eval("sum").toDisplayString());
          assertThatThrownBy(() -> top.eval("unused")).hasMessageContaining("never");
        });
    assertThat(seen).containsExactly("47", "«thunk»", "2");
  }

  @Test
  void aBreakpointMayHaveACondition() {
    try (DebuggerSession session =
        session(event -> seen.add(event.getTopStackFrame().eval("n").toDisplayString()))) {
      Breakpoint breakpoint = Breakpoint.newBuilder(PROGRAM.getURI()).lineIs(6).build();
      breakpoint.setCondition("n > 5");
      session.install(breakpoint);
      context.eval(PROGRAM);
    }
    assertThat(seen).containsExactly("20");
  }

  @Test
  void stepsGoFromStatementToStatement() {
    try (DebuggerSession session =
        session(
            event -> {
              if (event.getSuspendAnchor() == SuspendAnchor.BEFORE) {
                seen.add(event.getSourceSection().getCharacters().toString());
              }
              event.prepareStepInto(1);
            })) {
      session.suspendNextExecution();
      context.eval("nix", "(a: if a then \"é\" else 2) (1 < 2)");
    }
    assertThat(seen)
        .containsExactly(
            "(a: if a then \"é\" else 2) (1 < 2)", "if a then \"é\" else 2", "1 < 2", "\"é\"");
  }

  @Test
  void breakStopsInAnImportedFileBesideJavaScript(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("imported.nix"), "f: builtins.break (f 1)");
    context.getBindings("nix").putMember("next", context.eval("js", "x => x + 1"));
    try (DebuggerSession _ =
        session(event -> seen.add(event.getSourceSection().getSource().getURI().getPath()))) {
      assertThat(context.eval("nix", "import " + file + " next").asInt()).isEqualTo(2);
    }
    assertThat(seen).containsExactly(file.toString());
  }

  @Test
  void aDebuggerThatComesLateSeesLaterCode() {
    context.eval("nix", "1");
    stopAt(7, event -> seen.add(event.getTopStackFrame().getName()));
    assertThat(seen).containsExactly("clamp");
  }

  @Test
  void listenersGetTheExactTextOfEachExpression() {
    try (ExecutionListener _ =
        ExecutionListener.newBuilder()
            .expressions(true)
            .collectReturnValue(true)
            .onReturn(
                event ->
                    seen.add(event.getLocation().getCharacters() + " -> " + event.getReturnValue()))
            .attach(context.getEngine())) {
      context.eval("nix", "({ a = 2; }.a /* c */ + 1) * -3");
    }
    assertThat(seen)
        .containsSubsequence(
            "{ a = 2; }.a -> 2",
            "{ a = 2; }.a /* c */ + 1 -> 3",
            "-3 -> -3",
            "({ a = 2; }.a /* c */ + 1) * -3 -> -9");
  }

  @Test
  void theSamplerSeesNixFunctions() {
    CPUSampler sampler = CPUSampler.find(context.getEngine());
    sampler.setPeriod(1);
    sampler.setCollecting(true);
    Set<String> stacks = new HashSet<>();
    for (int i = 0;
        i < 1000 && stacks.stream().noneMatch(stack -> stack.endsWith("outer;fib;fib"));
        i++) {
      context.eval(
          "nix",
          "let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); outer = n: fib n; in outer 18");
      sampler
          .getDataList()
          .forEach(
              data ->
                  data.getThreadData()
                      .values()
                      .forEach(roots -> roots.forEach(root -> collect(root, "", stacks))));
    }
    assertThat(stacks).anyMatch(stack -> stack.endsWith("outer;fib;fib"));
  }

  private static void collect(
      ProfilerNode<CPUSampler.Payload> node, String above, Set<String> stacks) {
    String stack = above + ";" + node.getRootName();
    stacks.add(stack);
    node.getChildren().forEach(child -> collect(child, stack, stacks));
  }
}
