# The router image, for those who publish their own. ndnlab does not need this file: it
# imports the same image from its own executable.
#
#     make && docker build -f docker/Dockerfile -t ndnlab-router bin
FROM scratch
COPY ndnlab /ndnlab
LABEL ndnlab.image=router
USER 65534:65534
ENV GOMAXPROCS=1
ENTRYPOINT ["/ndnlab", "node"]
