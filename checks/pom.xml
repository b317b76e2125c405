<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.graupel</groupId>
    <artifactId>graupel-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>graupel-checks</artifactId>
  <description>Tests that span the modules: their architecture, and the fuzzing of their parsers</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Jazzer prints a line for each class that it loads. -->
    <maven.test.redirectTestOutputToFile>true</maven.test.redirectTestOutputToFile>
  </properties>

  <!-- The modules that nothing else uses, so that all are built before this one. -->
  <dependencies>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-benchmarks</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Jazzer rewrites the classes of its JVM. -->
          <reuseForks>false</reuseForks>
          <argLine>@{argLine} -XX:+EnableDynamicAgentLoading -Xshare:off</argLine>
          <systemPropertyVariables>
            <jazzer.instrument>org.graupel.**</jazzer.instrument>
            <!-- This hook itself throws on paths of jimfs that the locale cannot spell. -->
            <jazzer.disabled_hooks>com.code_intelligence.jazzer.sanitizers.FilePathTraversal</jazzer.disabled_hooks>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
