package org.graupel.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.graupel.api.Graupel;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the host's Maven on projects that use the plugin, from a repository that holds nothing else.
 */
class MavenBuildsTest {
  private static final String PLUGIN = "org.graupel:graupel-maven-plugin:" + Graupel.version();

  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private static String pom(String group, String artifact, String version, String rest) {
    return "<project><modelVersion>4.0.0</modelVersion><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>%s</project>"
        .formatted(group, artifact, version, rest);
  }

  private Path install(String group, String artifact, String version, String rest)
      throws IOException {
    String name =
        "repository/%s/%s/%s/%2$s-%3$s".formatted(group.replace('.', '/'), artifact, version);
    write(name + ".pom", pom(group, artifact, version, rest));
    return folder.resolve(name + ".jar");
  }

  /**
   * The reactor's modules are not installed yet, so the plugin's jar names them in its manifest.
   */
  @BeforeEach
  void installThePlugin() throws IOException {
    List<Path> classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(Path::of)
            .toList();
    // Maven 3.8 adds this to every plugin that lacks it.
    Files.copy(
        classPath.stream()
            .filter(entry -> entry.getFileName().toString().startsWith("plexus-utils"))
            .findFirst()
            .orElseThrow(),
        install("org.codehaus.plexus", "plexus-utils", "1.1", ""));
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            classPath.stream()
                .map(entry -> entry.toUri().toString())
                .filter(
                    entry ->
                        !entry.matches(
                            ".*/org/(apache/maven|codehaus/plexus|eclipse/sisu|slf4j)/.*"))
                .collect(Collectors.joining(" ")));
    try (JarOutputStream jar =
        new JarOutputStream(
            Files.newOutputStream(
                install("org.graupel", "graupel-maven-plugin", Graupel.version(), "")),
            manifest)) {
      jar.putNextEntry(new ZipEntry("META-INF/maven/plugin.xml"));
      Files.copy(Path.of("target/classes/META-INF/maven/plugin.xml"), jar);
    }
    write(
        "settings.xml",
        "<settings><mirrors><mirror><id>none</id><mirrorOf>*</mirrorOf><url>"
            + folder.resolve("nothing").toUri()
            + "</url></mirror></mirrors></settings>");
  }

  private String maven(int status, String directory, String... arguments) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "mvn",
                "-B",
                "-s",
                folder + "/settings.xml",
                "-Dmaven.repo.local=" + folder + "/repository"));
    command.addAll(List.of(arguments));
    ProcessBuilder maven =
        new ProcessBuilder(command)
            .directory(folder.resolve(directory).toFile())
            .redirectErrorStream(true);
    // Under bin/coverage, the lines that Maven runs count too.
    String agent =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.startsWith("-javaagent:"))
            .findFirst()
            .orElse("");
    maven
        .environment()
        .keySet()
        .removeIf(
            name ->
                name.startsWith("XDG_") || name.startsWith("MAVEN_") || name.startsWith("NIX_"));
    maven
        .environment()
        .putAll(
            Map.of(
                "HOME",
                folder.toString(),
                "NIX_CONF_DIR",
                folder.toString(),
                "NIX_CONFIG",
                "substituters =\nflake-registry =",
                "JAVA_HOME",
                System.getProperty("java.home"),
                "MAVEN_OPTS",
                "-XX:TieredStopAtLevel=1 " + agent));
    Process process = maven.start();
    String log = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(log).isEqualTo(status);
    return log;
  }

  private static String project(String name, String... executions) {
    StringBuilder all = new StringBuilder();
    for (String execution : executions) {
      String[] parts = execution.split(" ", 2);
      all.append(
          "<execution><id>e%d</id><goals><goal>%s</goal></goals><configuration>%s</configuration></execution>"
              .formatted(all.length(), parts[0], parts[1]));
    }
    return pom(
        "test",
        name,
        "1",
        "<packaging>pom</packaging><build><plugins><plugin><groupId>org.graupel</groupId><artifactId>graupel-maven-plugin</artifactId><version>"
            + Graupel.version()
            + "</version><executions>"
            + all
            + "</executions></plugin></plugins></build>");
  }

  @Test
  void aParallelReactorSharesOneEngineAndSkipsWhatIsUnchanged() throws Exception {
    write(
        "all/pom.xml",
        pom(
            "test",
            "all",
            "1",
            "<packaging>pom</packaging><modules><module>values</module><module>files</module></modules>"));
    write(
        "all/values/default.nix",
        "{ who }: builtins.trace \"hi\" { name = \"é = ${who}\"; ports = [ 80 443 ]; none = null; }");
    write(
        "all/values/shell.nix",
        "with import <graupel> { }; mkShellNoCC { packages = [ (writeShellScriptBin \"generate\" ''echo generating; { cat in; echo \"$1\"; } >out'') ]; }");
    write("all/values/in", "first\n");
    String who = "<arguments><who>$(me)</who></arguments>";
    write(
        "all/values/pom.xml",
        project(
            "values",
            "eval <output>target/a.json</output>" + who,
            "eval <output>target/a.properties</output>" + who,
            "eval <prefix>nix</prefix>" + who,
            "exec <words><word>generate</word><word>${nix.ports.1} $(me)</word></words><inputs><input>in</input></inputs><outputs><output>out</output></outputs>"));
    String files =
        "with import <graupel> { }; runCommand \"files\" { } ''echo making; mkdir -p $out/sub; ln -s ${writeScript \"s\" \"linked\"} $out/sub/%s; ln -s /absent $out/link''";
    write("all/files/default.nix", files.formatted("old"));
    write("all/files/copy/mine", "kept");
    write("all/files/pom.xml", project("files", "build <output>copy</output>"));

    assertThat(maven(0, "all", "-X", "-T", "2", "generate-resources"))
        .containsOnlyOnce("Opening an engine")
        .contains("[INFO] trace: hi", "[INFO] files> making", "[INFO] generating")
        .doesNotContain("thread-safe", "@threadSafe");
    assertThat(folder.resolve("all/values/target/a.json"))
        .content(UTF_8)
        .isEqualTo("{\"name\":\"é = $(me)\",\"none\":null,\"ports\":[80,443]}\n");
    assertThat(folder.resolve("all/values/target/a.properties"))
        .hasContent("name=\\u00E9 \\= $(me)\nports.0=80\nports.1=443");
    assertThat(folder.resolve("all/values/out")).hasContent("first\n443 $(me)");
    assertThat(folder.resolve("all/files/copy/sub/old"))
        .hasContent("linked")
        .isWritable()
        .isExecutable();

    assertThat(maven(0, "all", "-T", "2", "generate-resources"))
        .contains("a.json is up to date", "copy is up to date", "outputs are up to date")
        .doesNotContain("making", "generating");

    write("all/values/in", "second\n");
    write("all/files/default.nix", files.formatted("new"));
    maven(0, "all", "generate-resources");
    assertThat(folder.resolve("all/values/out")).content().startsWith("second");
    assertThat(folder.resolve("all/files/copy/sub").toFile().list()).containsExactly("new");
    assertThat(folder.resolve("all/files/copy/mine")).hasContent("kept");
  }

  @Test
  void goalsRunFromTheCommandLineWithoutAProject() throws Exception {
    write("flake/flake.nix", "{ outputs = _: { lib.answer = 42; }; }");
    write(
        "flake/default.nix",
        "with import <graupel> { }; { text = writeText \"a\" \"text\"; shell = mkShellNoCC { GREETING = \"hello\"; }; }");
    assertThat(
            maven(
                0,
                "flake",
                PLUGIN + ":eval",
                "-Dgraupel.flake=.",
                "-Dgraupel.attribute=lib.answer"))
        .contains("lib.answer = 42");
    maven(0, "flake", PLUGIN + ":build", "-Dgraupel.attribute=text", "-Dgraupel.output=out/a.txt");
    assertThat(folder.resolve("flake/out/a.txt")).hasContent("text");
    assertThat(
            maven(
                1,
                "flake",
                PLUGIN + ":exec",
                "-Dgraupel.attribute=shell",
                "-Dgraupel.command=echo $GREETING; exit 3"))
        .contains("[INFO] hello", "failed with exit code 3");
  }

  @Test
  void failuresNameTheirCauseWithoutAStackTrace() throws Exception {
    Map<String, String> modules =
        Map.of(
            "thrown",
            "eval ",
            "ending",
            "eval <output>a.txt</output>",
            "builder",
            "build ",
            "several",
            "build ",
            "both",
            "exec <file>a</file><flake>.</flake>");
    for (Map.Entry<String, String> module : modules.entrySet()) {
      write("all/" + module.getKey() + "/pom.xml", project(module.getKey(), module.getValue()));
    }
    write(
        "all/pom.xml",
        pom(
            "test",
            "all",
            "1",
            "<packaging>pom</packaging><modules><module>"
                + String.join("</module><module>", modules.keySet())
                + "</module></modules>"));
    write("all/thrown/default.nix", "{\n  a = throw \"no a\";\n}");
    write("all/builder/default.nix", "(import <graupel> { }).runCommand \"b\" { } \"exit 4\"");
    write("all/several/default.nix", "with import <graupel> { }; [ emptyFile emptyDirectory ]");
    assertThat(maven(1, "all", "--fail-at-end", "generate-resources"))
        .contains(
            "no a",
            "thrown/default.nix:2:7",
            "must end in .json",
            "exit code 4",
            "holds 2 derivations",
            "not both")
        .doesNotContain("\tat ");
  }

  @Test
  void offlineUsesWhatWasFetchedAndAsksNoServer() throws Exception {
    AtomicInteger requests = new AtomicInteger();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.sendResponseHeaders(200, 1);
          exchange.getResponseBody().write('7');
          exchange.close();
        });
    server.start();
    try {
      write(
          "a/default.nix",
          "{ a = import (builtins.fetchurl \"http://127.0.0.1:"
              + server.getAddress().getPort()
              + "/a\"); }");
      write("a/pom.xml", project("a", "eval <settings><tarball-ttl>0</tarball-ttl></settings>"));
      assertThat(maven(1, "a", "--offline", "initialize")).contains("while offline");
      assertThat(maven(0, "a", "initialize")).contains("a = 7");
      assertThat(maven(0, "a", "--offline", "initialize")).contains("a = 7");
      assertThat(requests).hasValue(1);
    } finally {
      server.stop(0);
    }
  }
}
