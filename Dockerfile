FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 AIRDOCKET_DATA=/data

COPY requirements.txt /source/
RUN pip install -r /source/requirements.txt

COPY . /source
RUN pip install "/source[s3]" \
    && rm -r /source \
    && useradd --system --uid 310 airdocket \
    && install -d -o airdocket -m 700 /data

USER airdocket
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["airdocket", "serve", "--host", "0.0.0.0"]
