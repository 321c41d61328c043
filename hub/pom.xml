<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sluice</groupId>
    <artifactId>sluice</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sluice-hub-parent</artifactId>
  <description>The modules of a node, lowest first.</description>
  <packaging>pom</packaging>

  <modules>
    <module>time</module>
    <module>api</module>
    <module>home</module>
    <module>chain</module>
    <module>node</module>
    <module>cluster</module>
    <module>buyer</module>
    <module>library</module>
    <module>http</module>
    <module>server</module>
    <module>paywall</module>
    <module>cli</module>
    <module>release</module>
    <module>tests</module>
  </modules>

  <!-- What needs only Node runs here, on the core that compiling the protocol leaves idle. -->
  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>npm-ci</id>
            <inherited>false</inherited>
            <phase>initialize</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>node</executable>
              <commandlineArgs>../scripts/install.js</commandlineArgs>
            </configuration>
          </execution>
          <execution>
            <id>pages</id>
            <inherited>false</inherited>
            <phase>generate-resources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>node</executable>
              <commandlineArgs>../scripts/pages.js</commandlineArgs>
            </configuration>
          </execution>
          <execution>
            <!-- In hub/target, where the docs say that the ABI is. hub/chain compiles the classes. -->
            <id>contracts</id>
            <inherited>false</inherited>
            <phase>generate-sources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>node</executable>
              <arguments>
                <argument>../scripts/contracts.js</argument>
                <argument>../protocol/src/main/solidity</argument>
                <argument>${project.build.directory}/generated-sources/contracts</argument>
                <argument>io.sluice.hub.chain.contract</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>lint-solidity-and-javascript</id>
                <inherited>false</inherited>
                <phase>verify</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>npm</executable>
                  <commandlineArgs>run --silent lint</commandlineArgs>
                  <workingDirectory>${project.basedir}/..</workingDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
