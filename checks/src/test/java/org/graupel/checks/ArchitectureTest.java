package org.graupel.checks;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every module of the root pom to the architecture, on its compiled classes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ArchitectureTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final String[] PUBLIC_PACKAGES = {
    "org.graupel.api", "org.graupel.store", "org.graupel.store.overlay"
  };
  private static final Set<String> CLIENTS =
      Set.of("cli", "benchmarks", "examples", "junit", "maven-plugin");

  /** What each module of the library may use. Clients may use the public packages alone. */
  private static final Map<String, Set<String>> MAY_USE =
      Map.ofEntries(
          Map.entry("store-spi", Set.of()),
          Map.entry("store-testkit", Set.of("store-spi")),
          Map.entry("http", Set.of("store-spi")),
          Map.entry("truffle-lang", Set.of("store-spi")),
          Map.entry("flakes", Set.of("store-spi", "truffle-lang")),
          Map.entry("store-local", Set.of("store-spi")),
          Map.entry("store-overlay", Set.of("store-spi", "store-local")),
          Map.entry("store-remote", Set.of("store-spi", "http")),
          Map.entry("fetchers", Set.of("store-spi", "http")),
          Map.entry("fetchers-git", Set.of("store-spi", "http", "fetchers")),
          Map.entry("stdenv-runtime", Set.of("store-spi")),
          // Stores arrive by ServiceLoader, so none of their classes is named.
          Map.entry(
              "core-api",
              Set.of("store-spi", "http", "truffle-lang", "flakes", "fetchers", "stdenv-runtime")));

  private JavaClasses product;

  static List<String> modules() throws IOException {
    return Pattern.compile("<module>(.+?)</module>")
        .matcher(Files.readString(ROOT.resolve("pom.xml")))
        .results()
        .map(match -> match.group(1))
        .filter(module -> Files.exists(ROOT.resolve(module + "/src/main/java")))
        .toList();
  }

  @BeforeAll
  void readAllModules() throws IOException {
    product =
        new ClassFileImporter()
            .withImportOption(location -> !location.contains("/jmh_generated/"))
            .importPaths(modules().stream().map(ArchitectureTest::classesOf).toList());
  }

  @ParameterizedTest
  @MethodSource("modules")
  void aModuleUsesOnlyWhatItMay(String module) {
    assertThat(module).isIn(Stream.concat(MAY_USE.keySet().stream(), CLIENTS.stream()).toList());
    // Maven's own jars split packages, so a plugin cannot be a module.
    if (!module.equals("maven-plugin")) {
      assertThat(classesOf(module).resolve("module-info.class")).exists();
    }
    DescribedPredicate<JavaClass> allowed =
        CLIENTS.contains(module) ? resideInAnyPackage(PUBLIC_PACKAGES) : in(MAY_USE.get(module));

    classes()
        .that(in(Set.of(module)))
        .should()
        .onlyDependOnClassesThat(
            allowed.or(in(Set.of(module))).or(not(resideInAPackage("org.graupel.."))))
        .check(product);
  }

  @Test
  void packagesHaveNoCycles() {
    // The public package of the stores is frozen, and stands over the helpers that use its types.
    slices()
        .matching("org.graupel.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            resideInAPackage("org.graupel.store"), resideInAPackage("org.graupel.store.internal.."))
        .check(product);
  }

  @ParameterizedTest
  @MethodSource("modules")
  void eachPackageSaysItsJobAndNoInternalOneHasMoreThan35Files(String module) throws IOException {
    Path sources = ROOT.resolve(module + "/src/main/java");
    Map<Path, List<Path>> packages;
    try (Stream<Path> files = Files.walk(sources.resolve("org"))) {
      packages = files.filter(Files::isRegularFile).collect(Collectors.groupingBy(Path::getParent));
    }
    assertThat(packages)
        .allSatisfy(
            (folder, files) -> {
              assertThat(folder.resolve("package-info.java")).exists();
              String name = sources.relativize(folder).toString().replace('/', '.');
              if (!List.of(PUBLIC_PACKAGES).contains(name)) {
                assertThat(files).as(name).hasSizeLessThanOrEqualTo(35);
              }
            });
  }

  @Test
  void onlyTheLanguageKnowsTruffle() {
    noClasses()
        .that(not(in(Set.of("truffle-lang"))))
        .and()
        .doNotHaveSimpleName("JavaScriptAndNix")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.oracle.truffle..", "org.graalvm..")
        .check(product);
  }

  @Test
  void theFormatsNeedNoLibraryButGuavaAndJackson() {
    classes()
        .that(in(Set.of("store-spi")))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "java..",
            "org.jspecify..",
            "org.graupel..",
            "com.google.common..",
            "com.fasterxml.jackson..")
        .check(product);
  }

  @Test
  void publicSignaturesNameOnlyPublicTypesAndTheJdks() {
    DescribedPredicate<JavaClass> exported = resideInAnyPackage(PUBLIC_PACKAGES);
    List<JavaClass> surface =
        product.stream().filter(exported).filter(ArchitectureTest::isReachable).toList();

    assertThat(surface).isNotEmpty();
    assertThat(surface)
        .allSatisfy(
            type ->
                assertThat(typesInSignaturesOf(type))
                    .filteredOn(used -> !used.isPrimitive() && !used.getName().startsWith("java."))
                    // These two classes are there to take and give Jackson's types.
                    .filteredOn(
                        used ->
                            !(type.getSimpleName().matches("Jackson[23]")
                                && used.getName().contains(".jackson.core.")))
                    .allMatch(surface::contains, "public"));
  }

  @Test
  void thePublicTypesAreFewAndEachStatesItsThreadSafety() throws IOException {
    List<JavaClass> types =
        product.stream()
            .filter(resideInAnyPackage(PUBLIC_PACKAGES))
            .filter(type -> type.isTopLevelClass() && isVisible(type))
            .toList();
    assertThat(types).filteredOn(resideInAPackage("org.graupel.api")).hasSizeBetween(1, 33);
    assertThat(types).hasSizeLessThanOrEqualTo(76);

    Pattern javadoc = Pattern.compile("(?ms)^/\\*\\*(.*?)\\*/\\s*(@[^\\n]*\\s*)*^public ");
    for (JavaClass type : types) {
      String module =
          modules().stream().filter(each -> in(Set.of(each)).test(type)).findFirst().orElseThrow();
      Path source =
          ROOT.resolve(module + "/src/main/java/" + type.getName().replace('.', '/') + ".java");
      assertThat(javadoc.matcher(Files.readString(source)).results().map(found -> found.group(1)))
          .as("the Javadoc of " + type.getName())
          .singleElement()
          .asString()
          .containsPattern("(?i)thread-safe|immutable");
    }
  }

  @Test
  void staticFieldsAreFinal() {
    fields()
        .that()
        .areStatic()
        .and()
        .doNotHaveModifier(JavaModifier.SYNTHETIC)
        .should()
        .beFinal()
        .check(product);
  }

  @Test
  void noStaticFieldHoldsATypeThatIsMadeToChange() {
    noFields()
        .that()
        .areStatic()
        .should()
        .haveRawType(
            describe(
                "a mutable container",
                type ->
                    type.getName()
                        .matches(
                            "java\\.lang\\.(ThreadLocal|StringBu.*)|java\\.util\\."
                                + "(concurrent\\.(atomic\\..*(?<!Updater)|Concurrent.*|CopyOnWrite.*)"
                                + "|(Array|Linked|Tree|\\w*Hash)(List|Deque|Map|Set))")))
        .check(product);
  }

  private static List<JavaClass> typesInSignaturesOf(JavaClass type) {
    List<JavaClass> types = new ArrayList<>();
    Stream.of(type.getSuperclass().stream(), type.getInterfaces().stream())
        .flatMap(parents -> parents)
        .forEach(parent -> types.addAll(parent.getAllInvolvedRawTypes()));
    type.getTypeParameters().forEach(variable -> types.addAll(variable.getAllInvolvedRawTypes()));
    for (JavaMember member : type.getMembers()) {
      if (isVisible(member)) {
        types.addAll(member.getAllInvolvedRawTypes());
      }
    }
    type.getCodeUnits().stream()
        .filter(ArchitectureTest::isVisible)
        .forEach(code -> types.addAll(code.getExceptionTypes()));
    return types;
  }

  private static boolean isReachable(JavaClass type) {
    return isVisible(type)
        && type.getEnclosingClass().map(ArchitectureTest::isReachable).orElse(true);
  }

  private static boolean isVisible(HasModifiers element) {
    return element.getModifiers().contains(JavaModifier.PUBLIC)
        || element.getModifiers().contains(JavaModifier.PROTECTED);
  }

  private static DescribedPredicate<JavaClass> in(Set<String> modules) {
    return describe(
        "are in " + modules,
        type -> {
          String file = type.getBaseComponentType().getName().replace('.', '/') + ".class";
          return modules.stream().anyMatch(module -> Files.exists(classesOf(module).resolve(file)));
        });
  }

  private static Path classesOf(String module) {
    return ROOT.resolve(module + "/target/classes");
  }
}
