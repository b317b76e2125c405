package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --debugger}, and {@code --dap} with an editor's side of the protocol. */
class DebuggerTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    LibrarySession.write(
        session,
        "program.nix",
        """
        let
          half = n: with { hint = "odd"; };
            if n / 2 * 2 != n
            then throw hint
            else n / 2;
          quarter = m: half (half m);
        in { good = quarter 8; bad = quarter 6; paused = builtins.break (half 4); }
        """);
  }

  @Test
  void anErrorOpensTheReplInItsFrame() {
    Session.Result result =
        session.run(
            "eval --debugger --file program.nix bad",
            "n * 100\n:env\n:bt\n:st 1\nextra = 1\nm + extra\n:st 99\n:c\n");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out())
        .containsSubsequence(
            "300\n",
            "static: n\n",
            "static: half quarter\n",
            "with: hint\n",
            "0: half at ",
            "program.nix:4:10",
            "1: quarter at ",
            "7\n");
    assertThat(result.err()).containsSubsequence("odd", "no frame '99'", "odd");
  }

  @Test
  void breakPausesAndStepsGoOn() {
    Session.Result result =
        session.run("eval --debugger --file program.nix paused", ":s\n:s\nn\n:c\n");
    assertThat(result.success()).isEqualTo("4\n\n2\n");
    assertThat(result.err())
        .containsSubsequence("breakpoint reached", "program.nix:7:", "program.nix:2:");
  }

  @Test
  void quittingAtABreakEndsTheCommand() {
    assertThat(session.run("eval --debugger --file program.nix paused", ":q\n").success())
        .isEmpty();
    assertThat(session.run("eval --file program.nix paused").success()).isEqualTo("2\n");
  }

  @Test
  void settingsChooseWhereItStops() {
    String tried =
        "eval --debugger --expr 'let a = 5; in (builtins.tryEval (throw \"x\")).success'";
    assertThat(session.run(tried, "a\n:c\n").success()).isEqualTo("5\n\nfalse\n");
    assertThat(session.run(tried + " --ignore-try", "a\n").success()).isEqualTo("false\n");
    assertThat(
            session
                .run(
                    "eval --debugger --debugger-on-trace --expr 'let a = 5; in builtins.trace 1 2'",
                    "a\n:c\n")
                .success())
        .isEqualTo("5\n\n2\n");
  }

  @Test
  void aPortThatIsTakenOrMalformedIsAnError() throws IOException {
    assertThat(session.run("eval --dap 0.0.0.0:1 --expr 1").err()).contains("number of a port");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Session.Result result = session.run("eval --expr 1 --dap " + taken.getLocalPort());
      assertThat(result.status()).isEqualTo(1);
      assertThat(result.err()).contains("already in use").doesNotContain("\tat ");
    }
  }

  @Test
  @org.junit.jupiter.api.Timeout(300)
  void anEditorSetsABreakpointAndReadsVariables() throws Exception {
    Process process = session.start("graupel eval --dap 0 --file program.nix good");
    try {
      BufferedReader messages = process.errorReader();
      String line = messages.readLine();
      while (!line.contains("listening on")) {
        line = messages.readLine();
      }
      assertThat(line).contains("127.0.0.1:");
      try (Editor editor =
          new Editor(Integer.parseInt(line.substring(line.lastIndexOf(':') + 1)))) {
        String file = session.folder.resolve("program.nix").toString();
        editor.ask(
            "initialize",
            Map.of(
                "adapterID",
                "graupel",
                "linesStartAt1",
                true,
                "columnsStartAt1",
                true,
                "pathFormat",
                "path"));
        editor.ask("attach", Map.of());
        editor.ask(
            "setBreakpoints",
            Map.of("source", Map.of("path", file), "breakpoints", List.of(Map.of("line", 5))));
        editor.ask("configurationDone", Map.of());
        int thread = editor.await("stopped").at("/body/threadId").asInt();
        editor.ask("continue", Map.of("threadId", thread));
        JsonNode stopped = editor.await("stopped").get("body");
        assertThat(stopped.get("reason").asText()).isEqualTo("breakpoint");
        assertThat(stopped.get("threadId").asInt()).isEqualTo(thread);

        JsonNode top = editor.ask("stackTrace", Map.of("threadId", thread)).at("/stackFrames/0");
        assertThat(
                List.of(
                    top.get("name").asText(),
                    top.at("/source/path").asText(),
                    top.get("line").asText()))
            .containsExactly("half", file, "5");
        JsonNode locals =
            editor
                .ask("scopes", Map.of("frameId", top.get("id")))
                .at("/scopes/0/variablesReference");
        JsonNode variable =
            editor.ask("variables", Map.of("variablesReference", locals)).at("/variables/0");
        assertThat(variable.get("name").asText() + "=" + variable.get("value").asText())
            .isEqualTo("n=8");
        assertThat(
                editor
                    .ask(
                        "evaluate",
                        Map.of("frameId", top.get("id"), "expression", "hint + toString n"))
                    .get("result")
                    .asText())
            .contains("odd8");

        editor.ask(
            "setBreakpoints", Map.of("source", Map.of("path", file), "breakpoints", List.of()));
        editor.ask("continue", Map.of("threadId", thread));
        editor.await("terminated");
      }
      assertThat(process.inputReader().readLine()).isEqualTo("2");
      assertThat(process.waitFor()).isZero();
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  private static final class Editor implements AutoCloseable {
    private final ObjectMapper json = new ObjectMapper();
    private final List<JsonNode> unread = new ArrayList<>();
    private final Socket socket;
    private int sequence;

    Editor(int port) throws IOException {
      socket = new Socket(InetAddress.getLoopbackAddress(), port);
      socket.setSoTimeout(60_000);
    }

    JsonNode ask(String command, Map<String, ?> arguments) throws IOException {
      byte[] body =
          json.writeValueAsBytes(
              Map.of(
                  "seq",
                  ++sequence,
                  "type",
                  "request",
                  "command",
                  command,
                  "arguments",
                  arguments));
      socket
          .getOutputStream()
          .write(("Content-Length: " + body.length + "\r\n\r\n").getBytes(UTF_8));
      socket.getOutputStream().write(body);
      JsonNode response = take(message -> message.path("request_seq").asInt() == sequence);
      assertThat(response.get("success").asBoolean()).as(response.toString()).isTrue();
      return response.path("body");
    }

    JsonNode await(String event) throws IOException {
      return take(message -> message.path("event").asText().equals(event));
    }

    private JsonNode take(Predicate<JsonNode> wanted) throws IOException {
      DataInputStream in = new DataInputStream(socket.getInputStream());
      while (unread.stream().noneMatch(wanted)) {
        StringBuilder header = new StringBuilder();
        while (!header.toString().endsWith("\r\n\r\n")) {
          header.append((char) in.readByte());
        }
        unread.add(
            json.readTree(
                in.readNBytes(Integer.parseInt(header.toString().replaceAll("\\D", "")))));
      }
      JsonNode found = unread.stream().filter(wanted).findFirst().orElseThrow();
      unread.remove(found);
      return found;
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
