package bucket

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"
	"github.com/aws/smithy-go/middleware"
	smithyhttp "github.com/aws/smithy-go/transport/http"
	"gocloud.dev/blob"
	"gocloud.dev/blob/s3blob"
)

func openS3(ctx context.Context, bucket string, access Access) (*blob.Bucket, error) {
	options := []func(*config.LoadOptions) error{
		config.WithHTTPClient(awshttp.NewBuildableClient().WithTransportOptions(access.configure)),
		config.WithRegion(cmp.Or(access.Region, access.key("AWS_REGION"), access.key("AWS_DEFAULT_REGION"))), config.WithDefaultRegion("us-east-1"),
	}
	if !strings.EqualFold(os.Getenv("AWS_EC2_METADATA_DISABLED"), "false") {
		options = append(options, config.WithEC2IMDSClientEnableState(imds.ClientDisabled))
	}
	if id := access.key("AWS_ACCESS_KEY_ID"); id != "" {
		options = append(options, config.WithCredentialsProvider(credentials.NewStaticCredentialsProvider(id, access.key("AWS_SECRET_ACCESS_KEY"), access.key("AWS_SESSION_TOKEN"))))
	}
	settings, err := config.LoadDefaultConfig(ctx, options...)
	if err != nil {
		return nil, fmt.Errorf("the AWS settings: %w", err)
	}
	client := s3.NewFromConfig(settings, func(o *s3.Options) {
		if endpoint, ofRun := access.endpoint("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"); ofRun {
			o.BaseEndpoint = &endpoint
		}
		if o.UsePathStyle = o.BaseEndpoint != nil; o.UsePathStyle {
			err = checkEndpoint(*o.BaseEndpoint, "AWS_ENDPOINT_URL")
		}
		o.Retryer = retry.NewStandard(func(r *retry.StandardOptions) {
			r.MaxAttempts, r.MaxBackoff, r.RateLimiter = libraryTries, firstPause, ratelimit.None
		})
		o.ResponseChecksumValidation, o.Logger = aws.ResponseChecksumValidationWhenRequired, logging.Nop{}
		o.APIOptions = append(o.APIOptions, suitEveryStore, hideMessages)
	})
	if err != nil {
		return nil, err
	}
	return s3blob.OpenBucket(ctx, client, bucket, &s3blob.Options{RequestChecksumCalculation: aws.RequestChecksumCalculationWhenRequired})
}

// suitEveryStore gives uploads an MD5, since several stores lack the newer checksums.
// It also leaves out Accept-Encoding, which Google and some proxies rewrite, and so spoil the signature.
func suitEveryStore(stack *middleware.Stack) error {
	_, _ = stack.Finalize.Remove("DisableAcceptEncodingGzip")
	if stack.ID() == "PutObject" || stack.ID() == "UploadPart" {
		return smithyhttp.AddContentChecksumMiddleware(stack)
	}
	return nil
}

// hideMessages keeps the store's words, which may quote a signature, from the line that the SDK logs if an upload in parts fails.
func hideMessages(stack *middleware.Stack) error {
	if stack.ID() != "CompleteMultipartUpload" {
		return nil
	}
	hide := func(ctx context.Context, in middleware.InitializeInput, next middleware.InitializeHandler) (middleware.InitializeOutput, middleware.Metadata, error) {
		out, metadata, err := next.HandleInitialize(ctx, in)
		if err != nil {
			err = hidden{err}
		}
		return out, metadata, err
	}
	return stack.Initialize.Add(middleware.InitializeMiddlewareFunc("HideMessages", hide), middleware.Before)
}

type hidden struct{ cause error }

func (hidden) Error() string   { return "the request failed" }
func (h hidden) Unwrap() error { return h.cause }

func answerOfS3(err error) (a answer) {
	var agent interface{ HTTPStatusCode() int } // the SDK does not export the type
	if response, answered := errors.AsType[*smithyhttp.ResponseError](err); answered {
		a.status = response.HTTPStatusCode()
	} else if errors.As(err, &agent) {
		a.status, a.issuer = agent.HTTPStatusCode(), "the pod's identity agent"
	}
	if refusal, coded := errors.AsType[smithy.APIError](err); coded {
		a.code = refusal.ErrorCode()
	}
	if own, ofS3 := errors.AsType[*smithy.OperationError](err); ofS3 {
		if within, found := errors.AsType[*smithy.OperationError](own.Err); found {
			a.issuer = within.Service()
		}
	}
	_, a.passing = retry.DefaultThrottleErrorCodes[a.code]
	switch a.code {
	case "RequestTimeout", "RequestTimeoutException", "InternalError", "BadDigest", "ConditionalRequestConflict", "NoSuchUpload", "IDPCommunicationError":
		a.passing = true
	case "AuthorizationHeaderMalformed", "PermanentRedirect", "MovedPermanently":
		a.advice = "check the region"
	case "ExpiredToken", "InvalidToken": // the SDK has tried again
		a.advice = "renew the credentials"
	}
	if a.issuer == "ec2imds" && a.status == 0 {
		a.advice = "there are no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, or on a cluster spec.objectStore"
	}
	return a
}
