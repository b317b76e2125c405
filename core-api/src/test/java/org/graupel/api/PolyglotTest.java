package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.jimfs.Jimfs;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.BinaryOperator;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.PolyglotAccess;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.ResourceLimits;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.io.FileSystem;
import org.graalvm.polyglot.io.IOAccess;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class PolyglotTest {
  private static final String ENDLESS =
      "let f = n: if n == 0 then 0 else f (n - 1) + f (n - 1); in f 200";

  public record Point(int x, List<String> tags) {}

  private static Context.Builder builder(String... languages) {
    return Context.newBuilder(languages).option("engine.WarnInterpreterOnly", "false");
  }

  private static PolyglotException failure(Context context, String code) {
    return catchThrowableOfType(PolyglotException.class, () -> context.eval("nix", code));
  }

  @AfterEach
  void noThreadIsLeft() {
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("graupel-"));
  }

  @Test
  void setsListsAndFunctionsAreLazy() {
    try (Context context = builder("nix").build()) {
      Value set =
          context.eval(
              "nix",
              "{ add = a: b: a + b; list = [ (throw \"no\") 1.5 null \"é\" ]; bad = abort \"no\"; }");
      assertThat(set.getMemberKeys()).containsExactly("add", "bad", "list");
      assertThat(set.getMember("add").execute(1).execute(2).asInt()).isEqualTo(3);
      assertThat(set.invokeMember("add", "a", "b").asString()).isEqualTo("ab");
      assertThat((Object) set.getMember("list").as(List.class).subList(1, 4))
          .isEqualTo(Arrays.asList(1.5, null, "é"));
      assertThatThrownBy(() -> set.getMember("bad"))
          .isInstanceOf(PolyglotException.class)
          .hasMessageContaining("aborted");
    }
  }

  @Test
  void aStringKeepsItsContextOnTheWayBack() {
    try (Context context = builder("nix").build()) {
      Value file = context.eval("nix", "builtins.toFile \"a\" \"text\"");
      assertThat(file.asString()).startsWith("/nix/store/");
      assertThat(
              context
                  .eval("nix", "s: assert builtins.hasContext s; builtins.readFile s")
                  .execute(file)
                  .asString())
          .isEqualTo("text");
    }
  }

  @Test
  void hostValuesAndFunctionsReachNix() {
    try (Context context = builder("nix").allowHostAccess(HostAccess.ALL).build()) {
      Thread caller = Thread.currentThread();
      Value bindings = context.getBindings("nix");
      bindings.putMember("data", Map.of("point", new Point(1, List.of("a")), "real", 2.0));
      bindings.putMember("max", (BinaryOperator<Long>) Math::max);
      bindings.putMember("here", (ProxyExecutable) _ -> Thread.currentThread().equals(caller));
      bindings.putMember(
          "fail",
          (ProxyExecutable)
              _ -> {
                throw new IllegalStateException("mine");
              });
      assertThat(context.eval("nix", "builtins.toJSON [ data (max 3 4) (here null) ]").asString())
          .isEqualTo("[{\"point\":{\"tags\":[\"a\"],\"x\":1},\"real\":2.0},4,true]");
      assertThat(failure(context, "fail 1").asHostException()).hasMessage("mine");
    }
  }

  @Test
  void javaScriptAndNixCallEachOtherToAnyDepth() {
    try (Context context = builder("nix", "js").allowPolyglotAccess(PolyglotAccess.ALL).build()) {
      Value result =
          context.eval(
              "js",
              """
          const nix = Polyglot.eval('nix', `{
            down = back: n: if n == 0 then 0 else 1 + back (n - 1);
            use = { items, join, ... }: join (map (x: x * 2) items) "+";
            safe = f: (builtins.tryEval (f null)).success;
            bad = throw "no";
          }`);
          const back = n => nix.down(back, n);
          [back(50), nix.use({ items: [1, 2 ** 40], join: (xs, s) => Array.from(xs).join(s), get unused() { throw 1; } }),
           nix.safe(() => nix.bad)].join()
          """);
      assertThat(result.asString()).isEqualTo("50,2+2199023255552,false");
    }
  }

  @Test
  void errorsHaveTheirKindAndPlace() {
    try (Context context = builder("nix").build()) {
      assertThat(
              catchThrowableOfType(PolyglotException.class, () -> context.parse("nix", "1 +"))
                  .isSyntaxError())
          .isTrue();
      PolyglotException error = failure(context, "1 +\n  throw \"no\"");
      assertThat(error.isGuestException() && !error.isInternalError()).isTrue();
      assertThat(error.getSourceLocation().getStartLine()).isEqualTo(2);
    }
  }

  @Test
  void aContextGrantsNothingByDefault(@TempDir Path folder) throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "s");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    try (Context context = builder("nix").err(errors).build()) {
      assertThat(failure(context, "builtins.readFile " + secret)).hasMessageContaining("forbidden");
      assertThat(failure(context, "builtins.fetchurl \"file://" + secret + "\""))
          .hasMessageContaining("forbidden");
      assertThat(failure(context, "builtins.fetchurl \"http://127.0.0.1:1/a\""))
          .hasMessageContaining("forbidden");
      assertThat(
              failure(
                  context,
                  "import (derivation { name = \"a\"; system = \"b\"; builder = \"c\"; })"))
          .hasMessageContaining("allow-import-from-derivation");
      assertThat(
              context.eval("nix", "builtins.trace \"seen\" (builtins.getEnv \"PATH\")").asString())
          .isEmpty();
    }
    assertThat(errors).hasToString("trace: seen\n");
  }

  @Test
  void filesAndVariablesComeFromTheContext(@TempDir Path folder) throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "s");
    try (java.nio.file.FileSystem memory =
        Jimfs.newFileSystem(com.google.common.jimfs.Configuration.unix())) {
      Files.writeString(Files.createDirectories(memory.getPath("/tree/sub")).resolve("a.nix"), "7");
      Files.createSymbolicLink(memory.getPath("/tree/link"), memory.getPath("sub"));
      String copy =
          Nix.with(
              "memory://",
              Nix.open().workingDirectory(memory.getPath("/")),
              evaluation -> evaluation.expression("\"${/tree}\"").asString());
      try (Context context =
          builder("nix")
              .allowIO(IOAccess.newBuilder().fileSystem(FileSystem.newFileSystem(memory)).build())
              .environment("A", "b")
              .build()) {
        assertThat(
                context
                    .eval(
                        "nix",
                        "toString [ (import /tree/link/a.nix) (builtins.getEnv \"A\") \"${/tree}\" (builtins.pathExists "
                            + secret
                            + ") ]")
                    .asString())
            .isEqualTo("7 b " + copy + " ");
        assertThat(failure(context, "builtins.fetchurl \"file://" + secret + "\""))
            .hasMessageContaining("forbidden");
      }
    }
  }

  @Test
  void aNixFileIsDetectedAndMayBuild(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("n"), "21");
    File file =
        Files.writeString(
                folder.resolve("a.nix"),
                "import ((import <graupel> { }).runCommand \"n\" { } \"echo $(( $(<${./n}) * 2 )) >$out\")")
            .toFile();
    try (Context context =
        builder("nix").allowAllAccess(true).option("nix.setting.max-jobs", "2").build()) {
      assertThat(context.eval(Source.newBuilder(Source.findLanguage(file), file).build()).asInt())
          .isEqualTo(42);
    }
  }

  @Test
  void anInterruptEndsTheCallAloneAndACancellationTheContext() throws Exception {
    Semaphore started = new Semaphore(0);
    try (ExecutorService thread = Executors.newSingleThreadExecutor()) {
      Context context = builder("nix").build();
      context
          .getBindings("nix")
          .putMember(
              "start",
              (ProxyExecutable)
                  _ -> {
                    started.release();
                    return 0;
                  });
      Future<PolyglotException> running =
          thread.submit(() -> failure(context, "start 0 + (" + ENDLESS + ")"));
      started.acquire();
      context.interrupt(Duration.ofMinutes(1));
      assertThat(running.get().isInterrupted()).isTrue();
      assertThat(context.eval("nix", "1 + 1").asInt()).isEqualTo(2);

      running = thread.submit(() -> failure(context, "start 0 + (" + ENDLESS + ")"));
      started.acquire();
      context.close(true);
      assertThat(running.get().isCancelled()).isTrue();
    }
  }

  @Test
  void aStatementLimitCountsCalls() {
    Context context =
        builder("nix")
            .resourceLimits(ResourceLimits.newBuilder().statementLimit(5000, null).build())
            .build();
    assertThat(context.eval("nix", ENDLESS.replace("200", "8")).asInt()).isZero();
    assertThat(failure(context, ENDLESS).isResourceExhausted()).isTrue();
    context.close(true);
  }
}
