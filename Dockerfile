# Debian with the tools that build, run, test and debug Atrium. The checkout is mounted, not copied:
#
#     docker build -t atrium .
#     docker run --rm -it --user "$(id -u):$(id -g)" -v "$PWD:/atrium" atrium
FROM debian:12

COPY tools/install-packages tools/packages.txt /opt/atrium/
RUN /opt/atrium/install-packages build run test debug ci \
    && apt-get install -y -qq --no-install-recommends make sudo ca-certificates \
    && rm -rf /var/lib/apt/lists/*

# With sudo, make can install what the other targets need.
RUN useradd --create-home --shell /bin/bash student \
    && echo 'student ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/student
USER student
ENV LANG=C.UTF-8
WORKDIR /atrium
CMD ["make", "-j2", "run"]
