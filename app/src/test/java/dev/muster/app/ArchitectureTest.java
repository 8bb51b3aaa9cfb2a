package dev.muster.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/testkit/"))
          .importPackages("dev.muster");

  @Test
  void dependenciesPointDown() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("app")
        .definedBy("dev.muster.app..")
        .layer("console")
        .definedBy("dev.muster.console..")
        .layer("server")
        .definedBy("dev.muster.server..")
        .layer("client")
        .definedBy("dev.muster.client..")
        .layer("protocol")
        .definedBy("dev.muster.protocol..")
        .layer("core")
        .definedBy("dev.muster.core..")
        .whereLayer("console")
        .mayOnlyAccessLayers("server", "client", "protocol", "core")
        .whereLayer("server")
        .mayOnlyAccessLayers("protocol", "core")
        .whereLayer("client")
        .mayOnlyAccessLayers("protocol", "core")
        .whereLayer("protocol")
        .mayOnlyAccessLayers("core")
        .whereLayer("core")
        .mayNotAccessAnyLayer()
        .check(SOURCE);
  }

  @Test
  void theServersEntitiesFormNoCycle() {
    slices().matching("dev.muster.server.(*)..").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void theConsoleActsOnlyThroughTheApi() {
    noClasses()
        .that()
        .resideInAPackage("dev.muster.console..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "dev\\.muster\\.server\\.(?!(portal|http|base)\\.|identity\\.(Caller|PageSessions|Tickets.*)$|store\\.(Role|User.Guest|User)$).*")
        .check(SOURCE);
  }

  @Test
  void theCallServerCannotReachAGroupsKey() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.muster.server.calls",
            "dev.muster.server.floor",
            "dev.muster.server.media",
            "dev.muster.server.presence")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "dev\\.muster\\.server\\.(keys\\..*|store\\.KeyTable|identity\\.MasterKey)")
        .check(SOURCE);
  }

  @Test
  void coreDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.muster.core..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.nio\\.file\\.Files|java\\.io\\.File.*|java\\.net\\.(.*Socket|http\\..*)|java\\.sql\\..*|java\\.lang\\.Thread")
        .check(SOURCE);
  }

  @Test
  void eachLibraryStaysInItsPackage() {
    Map.of(
            "io.github.jaredmdobson..",
            "dev.muster.client.internal.audio",
            "org.jitsi..",
            "dev.muster.protocol.srtp",
            "org.jdbi..",
            "dev.muster.server.store",
            "com.nimbusds..",
            "dev.muster.server.identity",
            "com.ctc.wstx..",
            "dev.muster.core.xml")
        .forEach(
            (library, home) ->
                noClasses()
                    .that()
                    .resideOutsideOfPackage(home)
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(library)
                    .check(SOURCE));
  }

  @Test
  void timeComesFromAnInjectedClock() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.muster.app..")
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(Thread.class, "sleep", long.class)
        .check(SOURCE);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(SOURCE.stream().map(type -> type.getPackage()).distinct())
        .allMatch(one -> one.isAnnotatedWith(NullMarked.class));
  }
}
